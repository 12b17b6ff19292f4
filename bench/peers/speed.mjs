import { figure, median, printTable } from '../support/figures.mjs';

/** @import { Case } from '../support/cases.mjs' */
/** @import { Tool } from './tools.mjs' */

/**
 * Runs per second on correct tests, warm-up included and the JVM's start not. The first tool is ours.
 * @param {Tool[]} tools
 * @param {Case[]} cases
 * @param {{ seconds: number, seed: number }} limits
 */
export async function compareSpeed(tools, cases, limits) {
  /** @type {number[][]} */
  const rates = [];
  for (const one of cases) {
    const row = [];
    for (const tool of tools) {
      const { verdict, runs, searchMillis } = await tool.attempt(one, { ...limits, aim: 'speed' });
      row.push(verdict === 'passed' ? (1000 * runs) / searchMillis : NaN);
    }
    console.error(`${one.id}: ${row.map((rate) => figure(rate)).join(', ')}`);
    rates.push(row);
  }
  console.log(`## Runs per second, over ${limits.seconds} s (a dash: the tool did not pass the test)`);
  printComparison(tools, cases, rates);
}

/**
 * The wall time of a whole command that ends in a failure. The peers get their classes ready compiled.
 * @param {Tool[]} tools
 * @param {Case[]} cases
 * @param {{ seconds: number, repeats: number }} limits
 */
export async function compareFirstFailure(tools, cases, { seconds, repeats }) {
  /** @type {number[][]} */
  const times = [];
  for (const one of cases) {
    await tools[0]?.attempt(one, { seconds, seed: 0, aim: 'bugs' });
    const samples = tools.map(() => /** @type {number[]} */ ([]));
    for (let seed = 1; seed <= repeats; seed++) {
      for (const [column, tool] of tools.entries()) {
        const { verdict, wallMillis } = await tool.attempt(one, { seconds, seed, aim: 'bugs' });
        samples[column]?.push(verdict === 'failed' ? wallMillis : Infinity);
      }
    }
    times.push(samples.map(median));
  }
  console.log(`## Milliseconds from the command to its first failure, caches warm, median of ${repeats}`);
  printComparison(tools, cases, times);
  const ratios = times.map(([ours = NaN, ...peers]) => ours / Math.min(...peers));
  console.log(
    `Ours / the faster peer's: ${figure(median(ratios.filter((ratio) => ratio > 0)))} (target: at most 0.5)\n`,
  );
}

/**
 * @param {Tool[]} tools
 * @param {Case[]} cases
 * @param {number[][]} figures a row for each case, a column for each tool
 */
function printComparison(tools, cases, figures) {
  const ratios = tools.slice(1).map((_, peer) => {
    const each = figures.map((row) => (row[0] ?? NaN) / (row[peer + 1] ?? NaN));
    return figure(median(each.filter((ratio) => ratio > 0)), 'x');
  });
  printTable(
    ['', ...tools.map(({ name }) => name)],
    [
      ...cases.map(({ id }, row) => [id, ...(figures[row] ?? []).map((value) => figure(value))]),
      ['Median of ours / theirs', '', ...ratios],
    ],
  );
}
