import { figure, median, table } from '../support/figures.mjs';

/** @import { Case } from '../support/cases.mjs' */
/** @import { Tool } from './tools.mjs' */

/**
 * Runs per second on correct tests, in a JVM that has had another case to warm up on. The first tool is ours.
 * @param {Tool[]} tools
 * @param {Case[]} warmUp
 * @param {Case[]} cases
 * @param {{ seconds: number, seed: number }} limits
 * @param {import('./report.mjs').Report} report
 */
export async function compareSpeed(tools, warmUp, cases, limits, report) {
  const rates = cases.map(() => /** @type {number[]} */ ([]));
  for (const tool of tools) {
    for await (const { one, verdict, runs, searchMillis } of tool.attempts([...warmUp, ...cases], {
      ...limits,
      aim: 'speed',
    })) {
      console.error(`${tool.name}, ${one.id}: ${verdict}, ${runs} runs in ${figure(searchMillis)} ms`);
      rates[cases.indexOf(one)]?.push(verdict === 'passed' && runs > 1 ? (1000 * runs) / searchMillis : NaN);
    }
  }
  report.add(
    `## Runs per second, over ${limits.seconds} s`,
    comparison(tools, cases, rates),
    'A dash means that the tool did not pass the test. Targets: at least 0.5x repetition, and above 1x the others.',
  );
}

/**
 * The wall time of a whole command that ends in a failure. The peers get their classes ready compiled.
 * @param {Tool[]} tools
 * @param {Case[]} cases
 * @param {{ seconds: number, repeats: number }} limits
 * @param {import('./report.mjs').Report} report
 */
export async function compareFirstFailure(tools, cases, { seconds, repeats }, report) {
  /** @type {(tool: Tool, one: Case, seed: number) => Promise<number>} */
  const time = async (tool, one, seed) => {
    let millis = Infinity;
    for await (const { verdict, wallMillis } of tool.attempts([one], { seconds, seed, aim: 'bugs' })) {
      console.error(`${tool.name}, ${one.id}: ${verdict} after ${figure(wallMillis)} ms`);
      if (verdict === 'failed') millis = wallMillis;
    }
    return millis;
  };
  /** @type {number[][]} */
  const times = [];
  for (const one of cases) {
    // This fills our caches, of which the last is made by a second command. The peers have none.
    for (const seed of [0, 0]) if (tools[0]) await time(tools[0], one, seed);
    const samples = tools.map(() => /** @type {number[]} */ ([]));
    for (let seed = 1; seed <= repeats; seed++) {
      for (const [column, tool] of tools.entries()) samples[column]?.push(await time(tool, one, seed));
    }
    times.push(samples.map(median));
  }
  const ratios = times.map(([ours = NaN, ...peers]) => ours / Math.min(...peers));
  report.add(
    `## Milliseconds from the command to its first failure, caches warm, median of ${repeats}`,
    comparison(tools, cases, times),
    `Ours / the faster peer's: ${figure(median(ratios.filter((ratio) => ratio > 0)), 'x')}. Target: at most 0.5x.`,
  );
}

/**
 * @param {Tool[]} tools
 * @param {Case[]} cases
 * @param {number[][]} figures a row for each case, a column for each tool
 */
function comparison(tools, cases, figures) {
  const ratios = tools.slice(1).map((_, peer) => {
    const each = figures.map((row) => (row[0] ?? NaN) / (row[peer + 1] ?? NaN));
    return figure(median(each.filter((ratio) => ratio > 0)), 'x');
  });
  return table(
    ['', ...tools.map(({ name }) => name)],
    [
      ...cases.map(({ id }, row) => [id, ...(figures[row] ?? []).map((value) => figure(value))]),
      ['Median of ours / theirs', '', ...ratios],
    ],
  );
}
