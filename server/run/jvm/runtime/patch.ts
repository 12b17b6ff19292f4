// The explorer needs hooks inside the JDK. The runner writes them once for each JDK, as a patch of its modules.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { assetPath } from '../../../assets';
import { UserError } from '../../../errors';
import { cachedFolder, fingerprint } from '../../cache/entries';
import { isFile } from '../../files';
import type { Jdk } from '../../jdk';
import { runTool, type Task } from '../../tool';

export function runnerJar(): string {
  const jar = assetPath('runner', 'interleave-runner.jar');
  if (isFile(jar)) return jar;
  throw new UserError(`The runner ${jar} is missing.`, 'Install Interleave again, or in a checkout run npm run build.');
}

/** A cache entry. It works wherever the explorer does. */
export interface Patch {
  /** A copy of the runner. */
  jar: string;
  /** These put the patched classes in place of the JDK's own. */
  moduleOptions: string[];
  /** These are needed however the JVM gets the classes. */
  options: string[];
  /** This process had to make it. */
  isNew: boolean;
}

const madeHere = new Set<string>();

export async function patchFor(jdk: Jdk, task: Task): Promise<Patch> {
  const key = fingerprint(jdk.stamp, createHash('sha256').update(fs.readFileSync(runnerJar())).digest('hex'));
  const folder = await cachedFolder('jdk-patch', key, (draft) => {
    madeHere.add(key);
    return prepare(jdk, draft, task);
  });
  const refusal = path.join(folder, 'unsupported.txt');
  if (isFile(refusal)) {
    throw new UserError(
      `Interleave cannot control the threads of the JDK in ${jdk.home}: ${fs.readFileSync(refusal, 'utf8')}`,
      'Choose JDK 17, 21 or 25 with --java-home or the setting interleave.javaHome, or use stress mode (--mode stress, or Repeat in the editor), which runs on any JDK from 17 on.',
    );
  }
  return {
    jar: path.join(folder, 'runner.jar'),
    moduleOptions: optionsIn(folder, 'modules.txt'),
    options: optionsIn(folder, 'options.txt'),
    isNew: madeHere.has(key),
  };
}

/** Reads a list of JVM options that the runner wrote. */
export function optionsIn(folder: string, file: string): string[] {
  const options = fs.readFileSync(path.join(folder, file), 'utf8').split('\n');
  return options.filter(Boolean).map((option) => option.replaceAll('<folder>', () => folder));
}

async function prepare(jdk: Jdk, draft: string, task: Task): Promise<void> {
  task.listener.onStage?.(`Preparing JDK ${jdk.feature} (only once)`);
  const args = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-jar', runnerJar(), 'prepare'];
  const { ok, output } = await runTool({ program: jdk.java, args, cwd: draft }, task);
  if (ok) return;
  const failed = `Preparing the JDK in ${jdk.home} failed`;
  if (/No space left|not enough space|quota/i.test(output)) {
    throw new UserError(
      `${failed}: the disk is full.`,
      'Free some space, or set INTERLEAVE_CACHE to a folder on another disk.',
    );
  }
  throw new UserError(
    `${failed}: ${output.trim().split('\n').slice(0, 8).join('\n')}`,
    'Check that this JDK starts, choose another, or use stress mode, which needs no preparation.',
  );
}
