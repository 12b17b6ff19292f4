// Chooses what a runner's JVM starts on: the plain JDK, the patch, or the image with the patch to fall back on.

import fs from 'node:fs';
import { cacheRoot, fileStamp } from '../../cache/entries';
import type { Task } from '../../tool';
import { allowsImage, jvmOptions, type Launch } from '../launch';
import { isKeptWarm, whenIdle } from '../spare';
import type { JvmSpec } from '../types';
import { buildImage, canBuildImage, findImage } from './image';
import { patchFor, runnerJar, type Patch } from './patch';

export function plainLaunch(spec: JvmSpec): Launch {
  return launchOf(spec, runnerJar(), undefined);
}

/** A JVM whose threads the explorer can control. */
export async function patchedLaunch(spec: JvmSpec, task: Task): Promise<Launch> {
  const patch = await patchFor(spec.jdk, task);
  const image = allowsImage(spec) ? await imageFor(spec, patch, task) : undefined;
  const onPatch = launchOf(spec, patch.jar, [...patch.moduleOptions, ...patch.options]);
  return image ? { ...launchOf(spec, patch.jar, [...image, ...patch.options]), fallback: onPatch } : onPatch;
}

/** An image pays only over many runs, so a first command, which in CI is often the last, does not wait for one. */
async function imageFor({ jdk }: JvmSpec, patch: Patch, task: Task): Promise<string[] | undefined> {
  const found = findImage(jdk, patch);
  if (found || !canBuildImage(patch)) return found;
  if (isKeptWarm()) whenIdle((signal) => buildImage(jdk, patch, { listener: {}, signal }));
  else if (!patch.isNew) await buildImage(jdk, patch, task);
  return findImage(jdk, patch);
}

function launchOf(spec: JvmSpec, jar: string, patchOptions: string[] | undefined): Launch {
  return {
    java: spec.jdk.java,
    stamp: `${spec.jdk.stamp} ${fileStamp(jar)} ${folderIdentity(spec.cwd)}`,
    options: jvmOptions(spec, patchOptions, cacheRoot()),
    jar,
    env: spec.env,
    cwd: spec.cwd,
  };
}

/** A spare must not be left in a working folder that a clean build has deleted and made again. */
function folderIdentity(folder: string): string {
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.birthtimeMs}`;
}
