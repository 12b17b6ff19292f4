// The explorer beside Fray, Lincheck and plain repetition: the same cases, JDK and time limit, one tool at a time.
import os from 'node:os';
import path from 'node:path';
import { InvalidArgumentError, Option, program } from 'commander';
import { harderCases, labelledCases } from '../support/cases.mjs';
import { root } from '../support/interleave.mjs';
import { compareBugsFound } from './bugs.mjs';
import { compareSecondClick } from './click.mjs';
import { Report } from './report.mjs';
import { measureScaling } from './scaling.mjs';
import { cacheDir, findJdk25, setUp } from './setup.mjs';
import { compareFirstFailure, compareSpeed } from './speed.mjs';
import { toolsFor } from './tools.mjs';

/** @import { Case } from '../support/cases.mjs' */

const PARTS = ['speed', 'first-failure', 'click', 'scaling', 'bugs'];
const LEAST_SECONDS_FOR_A_RATE = 2;
const FRAY_SCHEDULERS = ['pos', 'pct', 'surw', 'random', 'fest'];
const TOOLS = ['interleave', 'fray', 'lincheck', 'repetition'];

/** Correct tests of different shapes. The quick setting takes the first six. */
const SPEED_CASES = [
  'Correct#monitorCounter',
  'Correct#producersAndConsumersAgreeOnAChecksum',
  'Singletons#doubleCheckedWithVolatile',
  'AbaSlotPool#fixed',
  'WrongLock#fixed',
  'Correct#readWriteLock',
  'Correct#barrierPhases',
  'SignalOnlyWhenFirst#fixed',
  'TwoStageHundredWriters#fixed',
  'DeepLoopThenHandOver#fixed',
];

const WARM_UP_CASE = 'AbaStack#fixed';

/** Shallow bugs, where it is start-up that counts. The quick setting takes the first two. */
const FIRST_FAILURE_CASES = [
  'Atomicity#volatileIncrement',
  'Liveness#monitorsInOppositeOrder',
  'Atomicity#containsThenPut',
  'Atomicity#checkAndActInSeparateLocks',
  'Atomicity#atomicGetThenSet',
];

/** @param {string} text */
function positive(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

program
  .name('npm run bench -- peers')
  .option('--quick', 'about ten minutes: every bug and every fourth correct case, with shorter limits')
  .addOption(new Option('--parts <names...>', 'what to measure').choices(PARTS).default(PARTS))
  .addOption(new Option('--tools <names...>', 'whom to measure').choices(TOOLS).default(TOOLS))
  .option('--cases <pattern>', 'just the cases whose Class#method matches')
  .option('--time <seconds>', 'the limit for each case and tool (default: 10, or 1 with --quick)', positive)
  .option('--repeats <n>', 'how often each wall time is taken (default: 7, or 3 with --quick)', positive)
  .option('--seed <n>', "the explorer's seed", positive, 1)
  .addOption(
    new Option('--fray-scheduler <names...>', 'the first gets every case, and each other the bugs still missed')
      .choices(FRAY_SCHEDULERS)
      .default(FRAY_SCHEDULERS),
  )
  .option('--java-home <dir>', 'a JDK 25')
  .option('--out <file>', 'where the Markdown goes, besides stdout', path.join(cacheDir, 'results.md'))
  .parse();
const options = program.opts();
const { quick, seed } = options;
const seconds = options.time ?? (quick ? 1 : 10);
const repeats = options.repeats ?? (quick ? 3 : 7);
if (!options.tools.includes('interleave') && options.parts.some((/** @type {string} */ part) => part !== 'bugs')) {
  program.error('Only the part `bugs` can leave out the tool `interleave`: the others are ratios to it.');
}

const sets = {
  'the samples': labelledCases(path.join(root, 'test', 'fixtures', 'samples')),
  'the harder set': harderCases(),
};
const allCases = Object.values(sets).flat();
const wanted = (/** @type {Case} */ { id }) => new RegExp(options.cases ?? '', 'i').test(id);
if (!allCases.some(wanted)) program.error(`No case matches ${options.cases}.`);

/** @param {string[]} ids */
function casesNamed(ids) {
  const cases = ids
    .map((id) => allCases.find((one) => one.id === id) ?? program.error(`There is no case ${id}.`))
    .filter(wanted);
  if (cases.length === 0) throw new Error(`--cases matches none of ${ids.join(', ')}.`);
  return cases;
}

/**
 * The quick setting thins the correct cases by position alone, so that nobody's results pick them.
 * @param {Case[]} cases
 */
function chosen(cases) {
  const correct = cases.filter(({ expected }) => expected === 'pass');
  return cases.filter((one) => wanted(one) && (!quick || correct.indexOf(one) % 4 <= 0));
}

const jdk = findJdk25(options.javaHome);
const setup = setUp(jdk, allCases);
const tools = toolsFor(setup, options.frayScheduler).filter(({ name }) => options.tools.includes(name.toLowerCase()));
const explorers = tools.filter(({ name }) => name !== 'Repetition');
const shallowBugs = () => casesNamed(FIRST_FAILURE_CASES.slice(0, quick ? 2 : undefined));
const chosenSets = Object.fromEntries(Object.entries(sets).map(([name, cases]) => [name, chosen(cases)]));
const rateSeconds = Math.max(LEAST_SECONDS_FOR_A_RATE, seconds);
const report = new Report(options.out);

/** @type {Record<string, () => unknown>} */
const measure = {
  speed: () =>
    compareSpeed(
      tools,
      allCases.filter(({ id }) => id === WARM_UP_CASE),
      casesNamed(SPEED_CASES.slice(0, quick ? 6 : undefined)),
      { seconds: rateSeconds, seed },
      report,
    ),
  'first-failure': () =>
    compareFirstFailure(explorers, shallowBugs(), { seconds: Math.max(10, seconds), repeats }, report),
  click: () => compareSecondClick(setup, shallowBugs(), repeats, report),
  scaling: () => measureScaling(jdk, rateSeconds, report),
  bugs: () => compareBugsFound(tools, chosenSets, { seconds, seed }, report),
};

const machine = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, load ${os.loadavg()[0]?.toFixed(1)}, JDK 25`;
report.add(`Measured on ${machine}, by \`${['npm run bench -- peers', ...process.argv.slice(2)].join(' ')}\`.`);
for (const part of options.parts) {
  const started = performance.now();
  try {
    await measure[part]?.();
  } catch (error) {
    report.add(`The part \`${part}\` broke off: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
  console.error(`The part ${part} took ${Math.round((performance.now() - started) / 1000)} s.`);
}
console.error(`The results are in ${options.out}`);
