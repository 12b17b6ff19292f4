// Runs a peer's JVM, and holds it to the time limit by watching its count of runs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const POLL_MILLIS = 10;
const LONGEST_START_MILLIS = 30_000;
const KEPT_OUTPUT = 200_000;
/** Runs that may still begin after the limit: Lincheck repeats a failing run to record its trace. */
const RUNS_OF_GRACE = 3;

/**
 * @typedef {object} Watched
 * @property {'exited' | 'stopped' | 'stalled'} end `stalled` means that one run never ended.
 * @property {number | null} status
 * @property {string} output
 * @property {number} runs those begun within the limit
 * @property {number} searchMillis from the second run's start: the JVM's start and the first run's class loading are free
 * @property {number} wallMillis
 */

/**
 * @param {string} java
 * @param {string[]} args
 * @param {{ seconds: number, graceSeconds: number, work: string }} limits
 * @returns {Promise<Watched>}
 */
export async function watchJvm(java, args, { seconds, graceSeconds, work }) {
  const tally = path.join(work, 'tally');
  writeFileSync(tally, Buffer.alloc(4));
  const launched = performance.now();
  const child = spawn(java, ['-ea', `-Dbench.tally=${tally}`, ...args], {
    cwd: work,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => output.length < KEPT_OUTPUT && (output += chunk));
  }

  /** @type {Watched['end']} */
  let end = 'exited';
  let [runs, searchMillis, firstRunAt, clockStart] = [0, 0, Infinity, Infinity];
  const look = () => {
    const [now, count] = [performance.now(), readFileSync(tally).readInt32BE()];
    if (count > 0) firstRunAt = Math.min(firstRunAt, now);
    if (count > 1) clockStart = Math.min(clockStart, now);
    if (searchMillis < seconds * 1000) [runs, searchMillis] = [count, Math.max(0, now - clockStart)];
    return { now, count };
  };
  const timer = setInterval(() => {
    const { now, count } = look();
    const overdue = count
      ? now - (count > 1 ? clockStart : firstRunAt) > (seconds + graceSeconds) * 1000
      : now - launched > LONGEST_START_MILLIS;
    if (!overdue && count <= runs + RUNS_OF_GRACE) return;
    end = count === runs ? 'stalled' : 'stopped';
    clearInterval(timer);
    child.kill('SIGKILL');
  }, POLL_MILLIS);
  const [status] = await once(child, 'close').finally(() => clearInterval(timer));
  look();
  if (runs === 0) throw new Error(`${java} began no run:\n${output.slice(0, 2000)}`);
  return { end, status, output, runs, searchMillis, wallMillis: performance.now() - launched };
}
