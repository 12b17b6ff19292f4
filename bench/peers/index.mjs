// The explorer beside Fray, Lincheck and plain repetition: the same cases, JDK and time limit, one tool at a time.
import os from 'node:os';
import path from 'node:path';
import { InvalidArgumentError, Option, program } from 'commander';
import { harderCases, labelledCases } from '../support/cases.mjs';
import { root } from '../support/interleave.mjs';
import { compareBugsFound } from './bugs.mjs';
import { compareSecondClick } from './click.mjs';
import { measureScaling } from './scaling.mjs';
import { findJdk25, setUp } from './setup.mjs';
import { compareFirstFailure, compareSpeed } from './speed.mjs';
import { toolsFor } from './tools.mjs';

const PARTS = ['bugs', 'speed', 'first-failure', 'click', 'scaling'];
const TOOLS = ['interleave', 'fray', 'lincheck', 'repetition'];

/** Correct tests of different shapes. The quick setting takes the first five. */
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

/** Shallow bugs, where it is start-up that counts. The quick setting takes the first three. */
const FIRST_FAILURE_CASES = [
  'Atomicity#volatileIncrement',
  'Atomicity#containsThenPut',
  'Liveness#monitorsInOppositeOrder',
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
  .option('--quick', 'about ten minutes: 2 s a case, every second bug and every sixth correct case')
  .addOption(new Option('--parts <names...>', 'what to measure').choices(PARTS).default(PARTS))
  .addOption(new Option('--tools <names...>', 'whom to measure').choices(TOOLS).default(TOOLS))
  .option('--cases <pattern>', 'in the part `bugs`, just the cases whose Class#method matches')
  .option('--time <seconds>', 'the limit for each case and tool (default: 10)', positive)
  .option('--seed <n>', "the explorer's seed", positive, 1)
  .addOption(new Option('--fray-scheduler <name>').choices(['pos', 'pct', 'random', 'surw', 'fest']).default('pos'))
  .option('--java-home <dir>', 'a JDK 25')
  .parse();
const options = program.opts();
const { quick, seed } = options;
const seconds = options.time ?? (quick ? 2 : 10);
const repeats = quick ? 3 : 7;

const sets = {
  'the samples': labelledCases(path.join(root, 'test', 'fixtures', 'samples')),
  'the harder set': harderCases(),
};
const allCases = Object.values(sets).flat();

/** @param {string[]} ids */
function casesNamed(ids) {
  return ids.map((id) => allCases.find((one) => one.id === id) ?? program.error(`There is no case ${id}.`));
}

/**
 * The quick setting thins the cases by position alone, so that nobody's results pick them.
 * @param {import('../support/cases.mjs').Case[]} cases
 */
function chosen(cases) {
  if (options.cases) return cases.filter(({ id }) => new RegExp(options.cases, 'i').test(id));
  const bugs = cases
    .filter(({ expected }) => expected !== 'pass')
    .filter((_, position) => !quick || position % 2 === 0);
  return [
    ...bugs,
    ...cases.filter(({ expected }) => expected === 'pass').filter((_, position) => !quick || position % 6 === 0),
  ];
}

const jdk = findJdk25(options.javaHome);
const setup = setUp(jdk, allCases);
const tools = toolsFor(setup, options.frayScheduler).filter(({ name }) => options.tools.includes(name.toLowerCase()));
const shallowBugs = casesNamed(FIRST_FAILURE_CASES.slice(0, quick ? 3 : undefined));

/** @type {Record<string, () => unknown>} */
const measure = {
  bugs: () =>
    compareBugsFound(tools, Object.fromEntries(Object.entries(sets).map(([name, cases]) => [name, chosen(cases)])), {
      seconds,
      seed,
    }),
  speed: () =>
    compareSpeed(tools, casesNamed(SPEED_CASES.slice(0, quick ? 5 : undefined)), {
      seconds: Math.max(3, seconds),
      seed,
    }),
  'first-failure': () =>
    compareFirstFailure(
      tools.filter(({ name }) => name !== 'Repetition'),
      shallowBugs,
      { seconds, repeats },
    ),
  click: () => compareSecondClick(setup, shallowBugs, repeats),
  scaling: () => measureScaling(jdk, Math.max(3, seconds)),
};

if (!options.tools.includes('interleave') && options.parts.some((/** @type {string} */ part) => part !== 'bugs')) {
  program.error('Only the part `bugs` can leave out the tool `interleave`: the others are ratios to it.');
}
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, load ${os.loadavg()[0]?.toFixed(1)}, JDK 25\n`,
);
for (const part of options.parts) await measure[part]?.();
