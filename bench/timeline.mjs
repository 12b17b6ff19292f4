// How the timeline's costs grow with the length of a run on 50 threads, in a real browser.
/* global document, KeyboardEvent */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../scripts/editor/codeServer.mjs';
import { figure, median, printTable } from './support/figures.mjs';
import { importSource, scratchDir } from './support/interleave.mjs';

const THREADS = 50;
const LENGTHS = [1000, 10_000, 100_000];
const LOADS = 3;
const MOVES = 100;

const { renderReport } = await importSource('server/run/htmlReport.ts');
const { longRun } = await importSource('test/fixtures/timeline/results.ts');

/**
 * Runs in the page. Each time covers the script and the layout that it causes, but not the painting.
 * @param {number} moves
 */
function timeMoves(moves) {
  const [grid, tree] = [document.querySelector('.grid'), document.querySelector('.steps')];
  if (!grid || !tree) throw new Error('The page has no timeline.');
  const time = (/** @type {(move: number) => void} */ act) =>
    Array.from({ length: moves }, (_, move) => {
      const started = performance.now();
      act(move);
      tree.getBoundingClientRect();
      return performance.now() - started;
    });
  return {
    keys: time(() => tree.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowDown' }))),
    jumps: time((move) => {
      grid.scrollTop = grid.scrollHeight * ((move * 0.37) % 1);
      grid.dispatchEvent(new Event('scroll'));
    }),
  };
}

const file = path.join(scratchDir(), 'report.html');
const browser = await launchBrowser();
/** @type {number[][]} */
const costs = [];
try {
  for (const length of LENGTHS) {
    writeFileSync(file, renderReport({ version: 1, tests: [longRun(THREADS, length)] }));
    const page = await browser.newPage({ viewport: { width: 700, height: 900 } });
    const loads = [];
    for (let load = 0; load < LOADS; load++) {
      const started = performance.now();
      await page.goto(pathToFileURL(file).href);
      loads.push(performance.now() - started);
    }
    const { keys, jumps } = await page.evaluate(timeMoves, MOVES);
    costs.push([loads, keys, jumps].map(median));
    await page.close();
  }
} finally {
  await browser.close();
}

const growth = (costs.at(-1) ?? []).map((cost, column) => figure(cost / (costs[0]?.[column] ?? NaN), 'x'));
printTable(
  ['Steps', 'Open, ms', 'Arrow key, ms', 'Scroll to a new place, ms'],
  [
    ...costs.map((row, position) => [LENGTHS[position], ...row].map((value) => figure(value))),
    ['Last / first', ...growth],
  ],
);
