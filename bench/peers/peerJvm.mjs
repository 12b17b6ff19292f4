// A peer's JVM, which takes one case after another. It is held to the time limit by watching its count of runs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MILLIS = 10;
const LONGEST_START_MILLIS = 120_000;
/** The first run loads and instruments classes. That is not on the clock, and may take this plus twice the limit. */
const FIRST_RUN_SECONDS = { newJvm: 12, usedJvm: 5 };
/** Runs that may still begin after the limit: Lincheck repeats a failing run to record its trace. */
const RUNS_OF_GRACE = 3;
const KEPT_OUTPUT = 2000;
/** Offsets in the file that RunTally.java maps. */
const [COUNT, TIME_IS_UP] = [0, 4];

/**
 * @typedef {object} Search
 * @property {string} verdict as in the command line's JSON, or `stalled` when one run never ended
 * @property {string} [detail]
 * @property {number} runs those begun within the limit
 * @property {number} searchMillis from the second run's start: the JVM's start and the first run's class loading are free
 * @property {number} wallMillis from the request, which for the first one is the JVM's start
 */

export class PeerJvm {
  #child;
  #closed;
  #tally;
  #output = '';
  /** @type {{ verdict: string, detail?: string } | undefined} */
  #answer;

  /**
   * @param {string} java
   * @param {string[]} args
   * @param {string} work
   */
  constructor(java, args, work) {
    const file = path.join(work, 'tally');
    this.#tally = openSync(file, 'w+');
    this.#reset();
    this.#child = spawn(java, ['-ea', `-Dbench.tally=${file}`, ...args], { cwd: work });
    this.#child.stdin.on('error', () => undefined);
    this.#child.stderr.on('data', (chunk) => (this.#output = (this.#output + chunk).slice(-KEPT_OUTPUT)));
    createInterface(this.#child.stdout).on('line', (line) => {
      const [, verdict, detail] = /^ANSWER (\w+) ?(.*)/.exec(line) ?? [];
      if (verdict) this.#answer = { verdict, detail };
    });
    this.#closed = once(this.#child, 'close').then(([status]) => {
      this.#answer ??= { verdict: 'inconclusive', detail: `Its JVM ended with ${status}: ${this.#output}` };
    });
  }

  get isAlive() {
    return this.#child.exitCode === null && !this.#child.killed;
  }

  /**
   * @param {string[]} request
   * @param {{ seconds: number, graceSeconds: number }} limits
   * @returns {Promise<Search>}
   */
  async search(request, { seconds, graceSeconds }) {
    const started = performance.now();
    const firstRunSeconds = this.#answer ? FIRST_RUN_SECONDS.usedJvm : FIRST_RUN_SECONDS.newJvm;
    this.#reset();
    this.#child.stdin.write(`${request.join('\t')}\n`);
    let [runs, searchMillis, clockStart, deadline] = [0, 0, Infinity, started + LONGEST_START_MILLIS];
    let timeIsUp = false;
    for (;;) {
      await sleep(POLL_MILLIS);
      const [now, count] = [performance.now(), this.#count()];
      if (count === 1 && runs === 0) deadline = now + (firstRunSeconds + 2 * seconds) * 1000;
      if (count > 1 && runs <= 1) [clockStart, deadline] = [now, now + (seconds + graceSeconds) * 1000];
      if (searchMillis < seconds * 1000) [runs, searchMillis] = [count, Math.max(0, now - clockStart)];
      const figures = { runs, searchMillis, wallMillis: now - started };
      if (this.#answer && runs === 0) throw new Error(`The peer began no run. ${this.#answer.detail}`);
      if (this.#answer?.verdict === 'inconclusive') this.#child.kill('SIGKILL');
      if (this.#answer) return { ...figures, ...(timeIsUp ? { verdict: 'passed' } : this.#answer) };
      if (now > deadline) {
        this.#child.kill('SIGKILL');
        return { ...figures, verdict: count === runs ? 'stalled' : 'passed' };
      }
      if (count > runs + RUNS_OF_GRACE) {
        timeIsUp = true;
        writeSync(this.#tally, Buffer.of(1), 0, 1, TIME_IS_UP);
      }
    }
  }

  async close() {
    this.#child.kill('SIGKILL');
    await this.#closed;
    closeSync(this.#tally);
  }

  #reset() {
    this.#answer = undefined;
    writeSync(this.#tally, Buffer.alloc(8), 0, 8, 0);
  }

  #count() {
    const bytes = Buffer.alloc(4);
    readSync(this.#tally, bytes, 0, 4, COUNT);
    return bytes.readInt32BE();
  }
}
