// The explorer needs hooks inside the JDK. The runner writes them once for each JDK, as a patch of its modules.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { assetPath } from '../../assets';
import { UserError } from '../../errors';
import { cachedFolder, fingerprint } from '../cache';
import { isFile } from '../files';
import type { Jdk } from '../jdk';
import { runTool, type Task } from '../tool';

export function runnerJar(): string {
  const jar = assetPath('runner', 'interleave-runner.jar');
  if (isFile(jar)) return jar;
  throw new UserError(`The runner ${jar} is missing.`, 'Install Interleave again, or in a checkout run npm run build.');
}

/** The JVM options that put this JDK under the explorer's control. */
export async function patchOptions(jdk: Jdk, task: Task): Promise<string[]> {
  const runner = createHash('sha256').update(fs.readFileSync(runnerJar())).digest('hex');
  const folder = await cachedFolder('jdk-patch', fingerprint(jdk.stamp, runner), (draft) => prepare(jdk, draft, task));
  const refusal = path.join(folder, 'unsupported.txt');
  if (isFile(refusal)) {
    throw new UserError(
      `Interleave cannot control the threads of the JDK in ${jdk.home}: ${fs.readFileSync(refusal, 'utf8')}`,
      'Choose JDK 17 or 25 with --java-home or the setting interleave.javaHome, or use stress mode (--mode stress, or Repeat in the editor), which runs on any JDK from 17 on.',
    );
  }
  const options = fs.readFileSync(path.join(folder, 'options.txt'), 'utf8').split('\n');
  return options.filter(Boolean).map((option) => option.replaceAll('<folder>', () => folder));
}

async function prepare(jdk: Jdk, draft: string, task: Task): Promise<void> {
  task.listener.onStage?.(`Preparing JDK ${jdk.feature} (only once)`);
  const args = ['-XX:TieredStopAtLevel=1', '-XX:-UsePerfData', '-jar', runnerJar(), 'prepare'];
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
