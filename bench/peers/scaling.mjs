import path from 'node:path';
import { figure, printTable } from '../support/figures.mjs';
import { explore, root } from '../support/interleave.mjs';

const workload = path.join(root, 'bench', 'peers', 'java', 'Scaling.java');
/** A round is an atomic update, a lock, a read, a write and an unlock. */
const STEPS_PER_ROUND = 5;
const SERIES = [
  [100, 1000, 10_000].map((rounds) => ({ threads: 2, rounds })),
  [5, 50, 500].map((threads) => ({ threads, rounds: 10 })),
];

/**
 * What ten times the steps, and ten times the threads, cost us in time and in live heap.
 * @param {string} jdk
 * @param {number} seconds
 */
export function measureScaling(jdk, seconds) {
  const rows = SERIES.flatMap((sizes) => {
    const costs = sizes.map((size) => ({ ...size, ...costOf(size, jdk, seconds) }));
    return costs.map(({ threads, rounds, millis, megabytes }, position) => [
      figure(threads),
      figure(threads * rounds * STEPS_PER_ROUND),
      figure(millis),
      figure(millis / (costs[position - 1]?.millis ?? NaN), 'x'),
      figure(megabytes),
      figure(megabytes / (costs[position - 1]?.megabytes ?? NaN), 'x'),
    ]);
  });
  console.log('## The cost of ten times the steps or threads (target: about 10x at most)');
  printTable(['Threads', 'Steps', 'ms a run', 'Growth', 'Live heap, MB', 'Growth'], rows);
}

/**
 * @param {{ threads: number, rounds: number }} size
 * @param {string} jdk
 * @param {number} seconds
 */
function costOf({ threads, rounds }, jdk, seconds) {
  /** @type {(method: string, runs: number) => import('../support/interleave.mjs').TestResult} */
  const run = (method, runs) => {
    const args = [
      `${workload}#${method}`,
      '--java-home',
      jdk,
      '--seed',
      '1',
      '--runs',
      `${runs}`,
      '--time',
      `${seconds}`,
    ];
    const [test] = explore(args, { SCALING_THREADS: `${threads}`, SCALING_ROUNDS: `${rounds}` }).tests;
    if (test?.verdict === 'passed') return test;
    throw new Error(`${threads} threads of ${rounds} rounds did not pass: ${test?.reason ?? test?.failure?.message}`);
  };
  const timed = run('time', 2 ** 31 - 1);
  const live = /live (\d+)/.exec(run('heap', 1).output ?? '')?.[1];
  return { millis: timed.millis / timed.runs, megabytes: Number(live) / 2 ** 20 };
}
