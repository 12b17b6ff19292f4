// Explores concurrency tests that other projects wrote and published, unchanged.
import fs from 'node:fs';
import { program } from 'commander';
import { figure, printTable } from '../support/figures.mjs';
import { explore } from '../support/interleave.mjs';
import { publishedClasses } from './suites.mjs';

/** @typedef {import('../support/interleave.mjs').TestResult} TestResult */

const TARGET_SHARE = 0.95;
const FAULT_OF_THE_RUNNER = /^The JVM (?!ran out of memory)|a bug in Interleave/;

/**
 * Why each test that fails, or has a race, is right to. Model-labelled, from the failing steps and the test's source.
 * @type {{ why: string, tests: string[] }[]}
 */
const examined = JSON.parse(fs.readFileSync(new URL('examined.json', import.meta.url), 'utf8'));

program
  .name('npm run bench -- published')
  .description(
    `Exits with 1 when under ${TARGET_SHARE * 100}% get a verdict, the runner crashes, or a finding is not in examined.json.`,
  )
  .option('--classes <pattern>', 'only classes whose name matches this regular expression', '')
  .option('--runs <n>', 'the most runs of each test', '10')
  .option('--time <seconds>', 'the most time for each test', '10')
  .option('--seed <n>', 'the seed of each search', '1')
  .option('--java-home <dir>', 'the JDK to run on')
  .option('--json <file>', 'write every result there')
  .parse();
const options = program.opts();

/**
 * @param {string} classpath
 * @param {string[]} targets
 * @param {string[]} flags
 */
function run(classpath, targets, flags) {
  const jdk = options.javaHome ? ['--java-home', options.javaHome] : [];
  return targets.length === 0 ? [] : explore([...targets, '--classpath', classpath, ...jdk, ...flags]).tests;
}

/** @param {TestResult} test */
const shortId = ({ id }) => id.slice(id.lastIndexOf('.', id.indexOf('#')) + 1);
/** @param {TestResult} test */
const isFinding = ({ verdict }) => verdict === 'failed' || verdict === 'racy';
/** @param {TestResult} test */
const startsThreads = ({ verdict, notes }) => verdict !== 'skipped' && !notes?.some((note) => /no threads/.test(note));
/** @param {TestResult} test */
const explanationOf = (test) => examined.find(({ tests }) => tests.includes(shortId(test)))?.why;

/** @param {TestResult} test */
function describe(test) {
  const detail = test.failure?.message ?? test.reason ?? test.races.map(({ target }) => target).join(', ');
  return `${shortId(test)}: ${test.verdict}: ${detail.split('\n')[0]}`;
}

/**
 * A test that also fails one plain run does not fit this JDK, which says nothing about the explorer.
 * @param {import('./suites.mjs').Suite} suite
 */
function measure({ name, classpath, classNames }) {
  console.error(`${name}: ${classNames.length} classes`);
  const limits = ['--runs', options.runs, '--time', options.time, '--seed', options.seed];
  const all = run(classpath, classNames, limits).filter(({ verdict }) => verdict !== 'skipped');
  const failed = all.filter((test) => test.verdict === 'failed' && !explanationOf(test)).map(({ id }) => id);
  const unfit = run(classpath, failed, ['--mode', 'stress', '--runs', '1']).filter(isFinding);
  return { name, unfit, tests: all.filter(({ id }) => !unfit.some((plain) => plain.id === id)) };
}

/**
 * @param {string} name
 * @param {TestResult[]} tests
 */
function row(name, tests) {
  const counts = ['passed', 'racy', 'failed', 'inconclusive'].map(
    (wanted) => tests.filter(({ verdict }) => verdict === wanted).length,
  );
  return [name, ...[tests.length, ...counts].map(String), figure(100 * shareWithVerdict(tests), '%')];
}

/** @param {TestResult[]} tests */
const shareWithVerdict = (tests) => tests.filter(({ verdict }) => verdict !== 'inconclusive').length / tests.length;

/**
 * @param {string} title
 * @param {TestResult[]} tests
 */
function list(title, tests) {
  if (tests.length > 0) console.log(`${title}\n${tests.map((test) => `  ${describe(test)}\n`).join('')}`);
}

const suites = publishedClasses(new RegExp(options.classes)).map(measure);
if (suites.length === 0) program.error(`No published class matches ${options.classes}.`, { exitCode: 2 });
if (options.json) fs.writeFileSync(options.json, JSON.stringify(suites));

const tests = suites.flatMap((suite) => suite.tests);
const threaded = tests.filter(startsThreads);
const unexamined = tests.filter((test) => isFinding(test) && !explanationOf(test));
const crashes = tests.filter(({ reason }) => FAULT_OF_THE_RUNNER.test(reason ?? ''));

for (const { why } of examined) {
  list(
    why,
    tests.filter((test) => isFinding(test) && explanationOf(test) === why),
  );
}
list(
  'Left out, since they fail a plain run too',
  suites.flatMap((suite) => suite.unfit),
);
list(
  'No verdict',
  tests.filter(({ verdict }) => verdict === 'inconclusive'),
);
list('NOT EXAMINED', unexamined);
printTable(
  ['', 'Tests', 'Passed', 'Racy', 'Failed', 'Inconclusive', 'With a verdict'],
  [...suites.map((suite) => row(suite.name, suite.tests)), row('All', tests), row('All that start threads', threaded)],
);
console.log(`Crashes or hangs of the runner: ${crashes.length}. Findings not examined: ${unexamined.length}.`);
if (shareWithVerdict(threaded) < TARGET_SHARE || crashes.length > 0 || unexamined.length > 0) process.exitCode = 1;
