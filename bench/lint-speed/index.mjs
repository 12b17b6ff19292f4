// How fast lint is: from a keystroke to its diagnostics, and on all of java.base against bare parses.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { buildSync } from 'esbuild';
import { findJdk25 } from '../peers/setup.mjs';
import { figure, median, printTable } from '../support/figures.mjs';
import { root, scratchDir } from '../support/interleave.mjs';
import { lint, timedNode, unpackJavaBase } from '../support/lint.mjs';
import { startServer } from './typing.mjs';

const { values: flags } = parseArgs({ options: { 'java-home': { type: 'string' }, only: { type: 'string' } } });
if (flags.only && flags.only !== 'typing' && flags.only !== 'batch') throw new Error('--only takes typing or batch.');

const jdk = findJdk25(flags['java-home']);
const whole = unpackJavaBase(jdk);
if (flags.only !== 'batch') await measureTyping();
if (flags.only !== 'typing') measureBatch();

async function measureTyping() {
  const server = await startServer(whole.dir);
  /**
   * @param {string} name
   * @param {string} when
   * @param {number} target
   * @param {Parameters<typeof server.type>[1]} [options]
   */
  const row = async (name, when, target, options) => {
    const { lines, millis } = await server.type(
      path.join(whole.dir, 'java.base', 'java', 'util', 'concurrent', name),
      options,
    );
    const p95 = millis.toSorted((a, b) => a - b)[Math.ceil(millis.length * 0.95) - 1];
    return [
      `${name}, ${lines} lines`,
      when,
      String(millis.length),
      figure(median(millis), ' ms'),
      figure(p95, ' ms'),
      `${target} ms`,
    ];
  };
  try {
    const rows = [
      await row('LinkedBlockingQueue.java', 'just started, indexing', 50, { keystrokes: 40, pauseMillis: 300 }),
    ];
    await server.indexed();
    rows.push(
      await row('LinkedBlockingQueue.java', 'indexed', 50),
      await row('ConcurrentHashMap.java', 'indexed', 150),
    );
    console.log('From an edit to its diagnostics, with no debounce, in a workspace of java.base:');
    printTable(['File', 'Server', 'Edits', 'Median', '95th percentile', 'Target'], rows);
  } finally {
    server.stop();
  }
}

function measureBatch() {
  const here = path.join(root, 'bench', 'lint-speed');
  const ownParser = path.join(scratchDir(), 'parse.cjs');
  buildSync({ entryPoints: [path.join(here, 'ownParser.ts')], outfile: ownParser, bundle: true, platform: 'node' });
  const runs = [unpackJavaBase(jdk, 10), whole].map((input) => ({
    input,
    parses: [path.join(here, 'treeSitter.mjs'), ownParser].map((script) => timedNode(script, input.dir)),
    ours: lint(input.dir),
  }));
  console.log(
    '`interleave lint` on every tenth file of java.base, and on all. Each bare parse has one thread.\n' +
      "The target is 4 times tree-sitter's parse, under 1,000 MB:",
  );
  printTable(
    [
      'Files',
      'Source',
      'Lint',
      "Tree-sitter's parse",
      'Lint over that',
      'Our own parse',
      'Lint over that',
      'Peak memory',
    ],
    runs.map(({ input, parses, ours }) => [
      String(input.files),
      figure(input.megabytes, ' MB'),
      figure(ours.seconds, ' s'),
      ...parses.flatMap(({ seconds }) => [figure(seconds, ' s'), figure(ours.seconds / seconds)]),
      figure(ours.megabytes, ' MB'),
    ]),
  );
  const growth = (/** @type {(run: (typeof runs)[number]) => number} */ measure) => {
    const [small = NaN, large = NaN] = runs.map(measure);
    return figure(large / small, ' times');
  };
  const [source, time, memory] = [
    growth((run) => run.input.megabytes),
    growth((run) => run.ours.seconds),
    growth((run) => run.ours.megabytes),
  ];
  console.log(`${source} the source took ${time} the time and ${memory} the memory.`);
}
