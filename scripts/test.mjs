// Runs every check, or those that are named: `npm test -- types unit`. A failure does not stop the later ones.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execute, installPackages, root, whenStarted } from './commands.mjs';
import { provideGradle } from './gradle.mjs';
import { packageExtension } from './package.mjs';

/**
 * @typedef {{ passed: number, failed: number, skipped: number }} Counts
 * @typedef {object} Stage
 * @property {() => Promise<{ status: number, output: string }>} run
 * @property {(output: string) => Counts} [count] for a suite of tests; a checker counts as one test
 */

/** @param {string[]} args */
const node = (...args) => execute(process.execPath, args);

/** @type {Promise<string> | undefined} */
let packaging;
const packaged = () => (packaging ??= packageExtension());

/** @type {Record<string, Stage>} */
const STAGES = {
  format: { run: () => node('node_modules/prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.') },
  lint: { run: () => node('node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.') },
  types: { run: () => node('node_modules/typescript/bin/tsc') },
  unit: {
    run: () => packaged().then(() => node('node_modules/vitest/vitest.mjs', 'run', '--project=unit')),
    count: wordCounts(/^ +Tests .*$/gm),
  },
  runner: {
    run: () => execute('mvn', ['--batch-mode', '--no-transfer-progress', 'test'], { cwd: path.join(root, 'jvm') }),
    count: surefireCounts,
  },
  integration: {
    async run() {
      await packaged();
      await provideGradle();
      return node('node_modules/vitest/vitest.mjs', 'run', '--project=integration');
    },
    count: wordCounts(/^ +Tests .*$/gm),
  },
  editor: { run: () => packaged().then(() => node('scripts/editor-tests.mjs')), count: wordCounts(/^editor: .*$/gm) },
};

/**
 * @param {RegExp} closingLine matches a line with such words as `12 passed`
 * @returns {(output: string) => Counts}
 */
function wordCounts(closingLine) {
  return (output) => {
    const line = output.match(closingLine)?.at(-1) ?? '';
    /** @param {string} word */
    const count = (word) => Number(new RegExp(`(\\d+) ${word}`).exec(line)?.[1] ?? 0);
    return { passed: count('passed'), failed: count('failed'), skipped: count('skipped') };
  };
}

/** @param {string} output */
function surefireCounts(output) {
  const totals = [...output.matchAll(/Tests run: (\d+), Failures: (\d+), Errors: (\d+), Skipped: (\d+)/g)].at(-1) ?? [];
  const [, all = 0, failures = 0, errors = 0, skipped = 0] = totals.map(Number);
  return { passed: all - failures - errors - skipped, failed: failures + errors, skipped };
}

/**
 * @param {Stage} stage
 * @returns {Promise<Counts>}
 */
async function runStage({ run, count }) {
  const { status, output } = await run().catch((error) => {
    console.error(error.message);
    return { status: 1, output: '' };
  });
  const counts = count?.(stripVTControlCharacters(output)) ?? { passed: Number(status === 0), failed: 0, skipped: 0 };
  // A suite that crashed, or that ran nothing, has failed too.
  return status === 0 && counts.passed > 0 ? counts : { ...counts, failed: Math.max(counts.failed, 1) };
}

/** @param {Counts} counts */
function tally({ passed, failed, skipped }) {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
}

async function test() {
  const names = process.argv.slice(2);
  const unknown = names.find((name) => !Object.hasOwn(STAGES, name));
  if (unknown) throw new Error(`There is no stage ${unknown}. Choose from: ${Object.keys(STAGES).join(', ')}.`);
  await installPackages();
  const total = { passed: 0, failed: 0, skipped: 0 };
  const summary = [];
  for (const [name, stage] of Object.entries(STAGES).filter(([name]) => names.length === 0 || names.includes(name))) {
    console.log(`\n=== ${name}`);
    const startedAt = Date.now();
    const counts = await runStage(stage);
    summary.push(`${name.padEnd(12)} ${tally(counts)} in ${Math.round((Date.now() - startedAt) / 1000)} s`);
    total.passed += counts.passed;
    total.failed += counts.failed;
    total.skipped += counts.skipped;
  }
  console.log(`\n${summary.join('\n')}\n\n${tally(total)}`);
  if (total.failed > 0) process.exitCode = 1;
}

await whenStarted(import.meta.url, test);
