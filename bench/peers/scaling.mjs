import path from 'node:path';
import { figure, table } from '../support/figures.mjs';
import { explore, root } from '../support/interleave.mjs';
import { ENDLESS } from './tools.mjs';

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
 * @param {import('./report.mjs').Report} report
 */
export function measureScaling(jdk, seconds, report) {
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
  report.add(
    '## The cost of ten times the steps or threads',
    table(['Threads', 'Steps', 'ms a run', 'Growth', 'Live heap, MB', 'Growth'], rows),
    'A dash means that the test did not pass. Target: about 10x at most.',
  );
}

/**
 * @param {{ threads: number, rounds: number }} size
 * @param {string} jdk
 * @param {number} seconds
 */
function costOf({ threads, rounds }, jdk, seconds) {
  /** @type {(method: string, ...limits: string[]) => import('../support/interleave.mjs').TestResult | undefined} */
  const run = (method, ...limits) => {
    const args = [`${workload}#${method}`, '--java-home', jdk, '--seed', '1', ...limits];
    const [test] = explore(args, { SCALING_THREADS: `${threads}`, SCALING_ROUNDS: `${rounds}` }).tests;
    console.error(
      `${threads} threads of ${rounds} rounds: ${test?.verdict} in ${test?.runs} runs. ${test?.reason ?? ''}`,
    );
    return test?.verdict === 'passed' ? test : undefined;
  };
  const timed = run('time', '--runs', ENDLESS, '--time', `${seconds}`);
  const live = /live (\d+)/.exec(run('heap', '--runs', '1')?.output ?? '')?.[1];
  return { millis: timed ? timed.millis / timed.runs : NaN, megabytes: Number(live) / 2 ** 20 };
}
