// Loading classes is most of what a JVM's start costs, and under --patch-module HotSpot shares no class data. So the
// patch is made into an image that the JVM takes for its own, with an archive of the classes that a search loads.

import fs from 'node:fs';
import path from 'node:path';
import { cachedFolder, fileStamp, findEntry, fingerprint } from '../../cache/entries';
import { hasRoomFor } from '../../cache/pruning';
import { readRecord, writeRecord } from '../../cache/records';
import type { Jdk } from '../../jdk';
import { runTool, unicodeLocale, type Task } from '../../tool';
import { jvmOptions, type Launch } from '../launch';
import { optionsIn, type Patch } from './patch';
import { rehearse } from './rehearsal';

const AREA = 'jdk-image';
const FAILURES = 'jdk-image-failures';
const ARCHIVE = 'classes.jsa';
const CLASS_LIST = 'classes.txt';
const IMAGE_BYTES = 150 * 2 ** 20;
const RETRY_MILLIS = 24 * 3_600_000;
/** The image serves every project, so what one shell has set must not shape it. */
const NO_USER_OPTIONS = { JAVA_TOOL_OPTIONS: '', JDK_JAVA_OPTIONS: '', _JAVA_OPTIONS: '' };

/** The options that stand in for the patch's `moduleOptions`. Undefined if there is no whole image. */
export function findImage(jdk: Jdk, patch: Patch): string[] | undefined {
  const folder = findEntry(AREA, keyOf(patch));
  return folder === undefined ? undefined : sharingOptions(jdk, folder);
}

/** It rests on how HotSpot finds its files, which has been tried only on Linux. */
export function canBuildImage(patch: Patch, platform = process.platform): boolean {
  if (platform !== 'linux') return false;
  return Date.now() - (readRecord<number>(FAILURES, keyOf(patch)) ?? 0) > RETRY_MILLIS && hasRoomFor(IMAGE_BYTES);
}

/** Never rejects: without an image, a JVM only starts later. */
export async function buildImage(jdk: Jdk, patch: Patch, task: Task): Promise<void> {
  task.listener.onStage?.(`Making JDK ${jdk.feature} start sooner (only once)`);
  try {
    await cachedFolder(AREA, keyOf(patch), (draft) => fill(draft, jdk, patch, task.signal));
  } catch (error) {
    if (task.signal.aborted) return;
    task.listener.onLog?.(`JDK ${jdk.feature} starts without class data sharing: ${(error as Error).message}\n`);
    noteFailure(patch);
  }
}

/** An archive is valid only for the very jar that it was made from. */
function keyOf({ jar }: Patch): string {
  return fingerprint(jar, fileStamp(jar));
}

function noteFailure(patch: Patch): void {
  try {
    writeRecord(FAILURES, keyOf(patch), Date.now());
  } catch {
    // The next run tries again.
  }
}

function sharingOptions(jdk: Jdk, folder: string): string[] {
  return [
    ...optionsIn(folder, 'modules.txt'),
    `-XX:SharedArchiveFile=${path.join(folder, ARCHIVE)}`,
    // Moving the archive to a random address would touch every page of it.
    ...['-XX:+UnlockDiagnosticVMOptions', '-XX:ArchiveRelocationMode=0'],
    // With some options of the user's, the JVM does without the archive, and there is nothing to mend.
    jdk.feature >= 25 ? '-Xlog:cds=off,aot=off' : '-Xlog:cds=off',
  ];
}

async function fill(folder: string, jdk: Jdk, patch: Patch, signal: AbortSignal): Promise<void> {
  const env = { ...unicodeLocale(), ...NO_USER_OPTIONS };
  const launchWith = (...own: string[]): Launch => {
    const options = jvmOptions({ classpath: [], jvmArgs: [], env }, [...own, ...patch.options], folder);
    return { java: jdk.java, stamp: jdk.stamp, options, jar: patch.jar, env, cwd: folder };
  };
  const java = async (...args: string[]) => {
    const { ok, output } = await runTool({ program: jdk.java, args, cwd: folder, env }, { listener: {}, signal });
    if (!ok) throw new Error(output.slice(-500));
  };
  await java('-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-jar', patch.jar, 'image');
  const modules = optionsIn(folder, 'modules.txt');
  await rehearse(launchWith(...modules, `-XX:DumpLoadedClassList=${CLASS_LIST}`), signal);
  const dumping = ['-Xshare:dump', `-XX:SharedClassListFile=${CLASS_LIST}`, `-XX:SharedArchiveFile=${ARCHIVE}`];
  await java(...launchWith(...modules, ...dumping).options, '-cp', patch.jar);
  await rehearse(launchWith(...sharingOptions(jdk, folder), '-Xshare:on'), signal);
  fs.rmSync(path.join(folder, CLASS_LIST));
}
