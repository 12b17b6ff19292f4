import path from 'node:path';
import { figure, table } from '../support/figures.mjs';
import { explore, root } from '../support/interleave.mjs';
import { ENDLESS } from './tools.mjs';

/** @typedef {{ threads: number, rounds: number }} Size */

const workload = path.join(root, 'bench', 'peers', 'java', 'Scaling.java');
/** A round is an atomic update, a lock, a read, a write and an unlock. */
const STEPS_PER_ROUND = 5;
/** A few runs that switch at every step take most of the time, so one search is too small a sample. */
const SEEDS = [1, 2, 3];
const SERIES = [
  [100, 1000, 10_000].map((rounds) => ({ threads: 2, rounds })),
  [5, 50, 500].map((threads) => ({ threads, rounds: 10 })),
];

/**
 * What ten times the steps, and ten times the threads, cost us in time and in live heap.
 * @param {string} jdk
 * @param {number} seconds
 * @param {import('./report.mjs').Report} report
 */
export function measureScaling(jdk, seconds, report) {
  const rows = SERIES.flatMap((sizes) => {
    // In turns, so that a busy minute slows every size.
    const limits = ['--runs', ENDLESS, '--time', `${seconds}`];
    const searches = SEEDS.map((seed) => sizes.map((size) => search('time', size, jdk, seed, limits)));
    const costs = sizes.map((size, position) => ({
      ...size,
      millis: millisPerRun(searches.map((each) => each[position])),
      megabytes: liveMegabytes(size, jdk),
    }));
    return costs.map(({ threads, rounds, millis, megabytes }, position) => [
      figure(threads),
      figure(threads * rounds * STEPS_PER_ROUND),
      figure(millis),
      figure(millis / (costs[position - 1]?.millis ?? NaN), 'x'),
      figure(megabytes),
      figure(megabytes / (costs[position - 1]?.megabytes ?? NaN), 'x'),
    ]);
  });
  report.add(
    '## The cost of ten times the steps or threads',
    table(['Threads', 'Steps', 'ms a run', 'Growth', 'Live heap, MB', 'Growth'], rows),
    'A dash means that the test did not pass. Target: about 10x at most.',
  );
}

/**
 * Absent unless the test passed.
 * @param {string} method
 * @param {Size} size
 * @param {string} jdk
 * @param {number} seed
 * @param {string[]} limits
 */
function search(method, { threads, rounds }, jdk, seed, limits) {
  const args = [`${workload}#${method}`, '--java-home', jdk, '--seed', `${seed}`, ...limits];
  const [test] = explore(args, { SCALING_THREADS: `${threads}`, SCALING_ROUNDS: `${rounds}` }).tests;
  console.error(
    `${threads} threads of ${rounds} rounds: ${test?.verdict} in ${test?.runs} runs. ${test?.reason ?? ''}`,
  );
  return test?.verdict === 'passed' ? test : undefined;
}

/** @param {ReturnType<typeof search>[]} tests */
function millisPerRun(tests) {
  const total = (/** @type {'millis' | 'runs'} */ key) => tests.reduce((sum, test) => sum + (test?.[key] ?? NaN), 0);
  return total('millis') / total('runs');
}

/** @type {(size: Size, jdk: string) => number} */
function liveMegabytes(size, jdk) {
  const live = /live (\d+)/.exec(search('heap', size, jdk, 1, ['--runs', '1'])?.output ?? '')?.[1];
  return Number(live) / 2 ** 20;
}
