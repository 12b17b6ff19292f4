// Runs a compiler or a build tool to its end, and leaves nothing of it behind.

import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import spawn from 'cross-spawn';
import { UserError } from '../errors';
import { killTree } from './processes';
import type { Listener } from './request';

/** What each slow step of a run is given. */
export interface Task {
  listener: Listener;
  signal: AbortSignal;
}

export interface Command {
  program: string;
  args: string[];
  cwd: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
}

export interface Finished {
  ok: boolean;
  /** Both streams, with line feeds only and no colours. */
  output: string;
}

/** Makes a JVM write what `runTool` reads. On Windows it would use the code page. Java 17 knows the `sun.` names. */
export const UTF8_OUTPUT = ['stdout', 'stderr', 'sun.stdout', 'sun.stderr'].map((name) => `-D${name}.encoding=UTF-8`);

const running = new Set<number>();
process.on('exit', () => running.forEach(killTree));

/** After an abort it rejects with the signal's reason, once the program is gone. */
export async function runTool({ program, args, cwd, env }: Command, { listener, signal }: Task): Promise<Finished> {
  signal.throwIfAborted();
  listener.onLog?.(`> ${[program, ...args].join(' ')}\n`);
  // cross-spawn quotes for cmd.exe, which Windows needs for mvn.cmd and gradlew.bat. Elsewhere there is no shell.
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...unicodeLocale(), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    // A group of its own, to be ended as one.
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (text: string) => {
      output += text;
      listener.onLog?.(text);
    });
  }
  const pid = child.pid ?? 0;
  const stop = () => killTree(pid);
  running.add(pid);
  signal.addEventListener('abort', stop);
  // A server that the build left running would hold the pipes open for ever.
  child.on('exit', () => setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), 2000).unref());
  try {
    const status = await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
    signal.throwIfAborted();
    if (child.signalCode) throw killed(program, child.signalCode);
    return { ok: status === 0, output: stripVTControlCharacters(output).replaceAll('\r\n', '\n') };
  } catch (error) {
    if (signal.aborted || error instanceof UserError) throw error;
    throw new UserError(
      `Cannot start ${program}: ${(error as Error).message}`,
      'Check that it is installed and may be run.',
    );
  } finally {
    running.delete(pid);
    signal.removeEventListener('abort', stop);
  }
}

function killed(program: string, by: string): UserError {
  return new UserError(
    `${path.basename(program)} was ended from outside (${by}).`,
    'Run again. If it recurs, check that the machine has memory to spare.',
  );
}

/** In the bare C locale of many containers, a JVM on Linux cannot open a file whose name has an accent. */
export function unicodeLocale(env: NodeJS.ProcessEnv = process.env): Record<string, string> {
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG || 'C';
  if (process.platform !== 'linux' || !['C', 'POSIX'].includes(locale)) return {};
  return { [env.LC_ALL ? 'LC_ALL' : 'LC_CTYPE']: 'C.UTF-8' };
}
