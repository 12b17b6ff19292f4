import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Generous, because it is spent only when a test fails, and a loaded machine can stall for long. */
export const PATIENCE_MS = Number(process.env.INTERLEAVE_TEST_PATIENCE_MS ?? 240_000);

/**
 * Tries `probe` until it returns something truthy without throwing.
 * @template T
 * @param {string} what
 * @param {() => T | PromiseLike<T>} probe
 * @returns {Promise<NonNullable<Exclude<Awaited<T>, false>>>}
 */
export async function until(what, probe) {
  const deadline = Date.now() + PATIENCE_MS;
  let cause;
  while (Date.now() < deadline) {
    try {
      const value = await probe();
      if (value) return /** @type {NonNullable<Exclude<Awaited<T>, false>>} */ (value);
    } catch (error) {
      cause = error;
    }
    await sleep(100);
  }
  throw new Error(`Gave up waiting for ${what}.${cause ? ` ${cause}` : ''}`);
}

/** @param {string} file that a test writes its process id to, and then a line end */
export function pidIn(file) {
  return until('the test to start', () => existsSync(file) && Number(/^(\d+)\n/.exec(readFileSync(file, 'utf8'))?.[1]));
}

/** @param {number} pid */
export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nobody may reap an orphan that has ended.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
