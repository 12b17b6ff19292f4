// Starts the built command line as a user would.

import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect } from 'vitest';
import type { RunResult, TestResult } from '../../../server/run/result';
import { folderWith } from '../../unit/projects/folders';

export const root = path.resolve(__dirname, '../../..');

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface StartOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** The words that stand for `interleave`. */
  command?: string[];
}

export const CLI = [process.execPath, path.join(root, 'dist', 'cli.js')];

export function start(args: string[], { cwd = os.tmpdir(), env, command = CLI }: StartOptions = {}) {
  const child = spawn(command[0]!, [...command.slice(1), ...args], {
    cwd,
    env: { ...process.env, FORCE_COLOR: '0', ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<Ended>((resolve, reject) =>
    child.on('close', (status) => resolve({ status, ...output })).on('error', reject),
  );
  return { child, ended };
}

export function interleave(args: string[], options?: StartOptions): Promise<Ended> {
  return start(args, options).ended;
}

export interface Results extends Ended {
  tests: TestResult[];
  /** By the method's name. */
  verdicts: Record<string, string>;
  /** The base names of the compilers and build tools that were started. */
  tools: string[];
}

/** For a command that must give results. */
export async function results(args: string[], options?: StartOptions): Promise<Results> {
  const ended = await interleave([...args, '--format', 'json', '--verbose'], options);
  expect(ended.stdout, ended.stderr).not.toBe('');
  const { tests } = JSON.parse(ended.stdout) as RunResult;
  return {
    ...ended,
    tests,
    verdicts: Object.fromEntries(tests.map(({ id, verdict }) => [id.split('#')[1], verdict])),
    tools: [...ended.stderr.matchAll(/^> .*?\b(mvnw?|gradlew?|javac)(?:\.\w+)? -/gm)].map((match) => match[1]!),
  };
}

/** A copy, since builds write beside their sources. */
export function copyOf(folder: string): string {
  const copy = folderWith();
  fs.cpSync(path.join(root, folder), copy, { recursive: true, filter: (file) => path.basename(file) !== 'target' });
  return copy;
}

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container, nobody may be there to collect an orphan that has ended.
    return process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** The number that a process writes to a file once it is under way. */
export async function pidIn(file: string): Promise<number> {
  const read = () => (fs.existsSync(file) ? Number(fs.readFileSync(file, 'utf8')) : 0);
  await expect.poll(read, { timeout: 120_000 }).toBeGreaterThan(0);
  return read();
}
