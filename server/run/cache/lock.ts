// Lets one run at a time, in any process, build a folder.

import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cacheRoot, fingerprint, markUsed } from './entries';
import { statOf } from '../files';
import { isRunning } from '../processes';
import type { Task } from '../tool';

const POLL_MILLIS = 100;
const HEARTBEAT_MILLIS = 2000;
/** A lock that has been silent for this long is dead, even if another process has got its holder's id since. */
const SILENCE_MILLIS = 30_000;

export async function withLock<T>(folder: string, { listener, signal }: Task, work: () => Promise<T>): Promise<T> {
  const file = path.join(cacheRoot(), 'locks', fingerprint(folder));
  fs.mkdirSync(path.dirname(file), { recursive: true });
  for (let tries = 0; !tryToTake(file); tries++) {
    if (tries === 10) listener.onStage?.('Waiting for another run to finish compiling');
    await sleep(POLL_MILLIS, undefined, { signal });
  }
  const heartbeat = setInterval(() => markUsed(file), HEARTBEAT_MILLIS).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    fs.rmSync(file, { force: true });
  }
}

function tryToTake(file: string): boolean {
  try {
    fs.writeFileSync(file, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    if (isAbandoned(file)) fs.rmSync(file, { force: true });
    return false;
  }
}

function isAbandoned(file: string): boolean {
  try {
    const holder = Number(fs.readFileSync(file, 'utf8'));
    return Date.now() - (statOf(file)?.mtimeMs ?? Date.now()) > SILENCE_MILLIS || (holder > 0 && !isRunning(holder));
  } catch {
    return false;
  }
}
