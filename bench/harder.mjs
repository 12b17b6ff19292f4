// Explores the bugs in bench/cases and their fixed twins over several seeds, at the command line's default limits.
import { InvalidArgumentError, program } from 'commander';
import { harderCases, isAlarm, isFound } from './support/cases.mjs';
import { figure, median, printTable } from './support/figures.mjs';
import { explore } from './support/interleave.mjs';

/** @typedef {import('./support/cases.mjs').Case} Case */
/** @typedef {{ seed: number, test?: import('./support/interleave.mjs').TestResult }} Trial */

const TARGET_SHARE = 0.95;

/** @param {string} text */
function parseSeeds(text) {
  return text.split(',').flatMap((part) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    if (!first || Number(last) < Number(first)) throw new InvalidArgumentError('Write seeds as 3, 1-10 or 1,4-6.');
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, offset) => Number(first) + offset);
  });
}

program
  .name('npm run bench -- harder')
  .description(`Exits with 1 when under ${TARGET_SHARE * 100}% of the bugs are found, or a twin does not pass.`)
  .option('--seeds <list>', 'such as 3, 1-10 or 1,4-6', parseSeeds, parseSeeds('1-10'))
  .option('--twin-seeds <list>', 'seeds for the twins, which take most of the time (default: as --seeds)', parseSeeds)
  .option('--no-twins', 'leave the twins out')
  .option('--cases <pattern>', 'only classes whose name matches this regular expression', '')
  .option('--java-home <dir>', 'the JDK to run on')
  .argument('[flags...]', 'after --, more flags for `interleave run`')
  .parse();
const options = program.opts();

const pattern = new RegExp(options.cases, 'i');
const cases = harderCases().filter(({ className }) => pattern.test(className));
if (cases.length === 0) program.error(`No class in bench/cases matches ${options.cases}.`, { exitCode: 2 });
const bugs = cases.filter(({ expected }) => expected !== 'pass');
const twins = options.twins ? cases.filter(({ expected }) => expected === 'pass') : [];

/**
 * @param {string} label
 * @param {Case[]} chosen
 * @param {number[]} seeds
 */
function runAll(label, chosen, seeds) {
  const trials = new Map(chosen.map((one) => [one, /** @type {Trial[]} */ ([])]));
  for (const seed of chosen.length ? seeds : []) {
    const jdk = options.javaHome ? ['--java-home', options.javaHome] : [];
    const targets = chosen.map(({ file, method }) => `${file}#${method}`);
    const { tests, wallMillis } = explore([...targets, '--seed', String(seed), ...jdk, ...program.args]);
    console.error(`${label}, seed ${seed}: ${figure(wallMillis / 1000, ' s')}`);
    for (const [one, list] of trials) list.push({ seed, test: tests.find(({ id }) => id === one.id) });
  }
  return [...trials];
}

/** @param {Trial} trial */
function describe({ seed, test }) {
  if (!test) return `seed ${seed}: not run`;
  const race = test.races[0] && `race on ${test.races[0].target}`;
  const detail = test.failure?.message ?? test.reason ?? race;
  return `seed ${seed}: ${test.verdict} after ${test.runs} runs${detail ? ` (${detail.split('\n')[0]})` : ''}`;
}

const results = runAll('bugs', bugs, options.seeds).map(([bug, trials]) => ({
  bug,
  found: trials.flatMap(({ test }) => (test && isFound(bug, test.verdict) ? test : [])),
  missed: trials.filter(({ test }) => !isFound(bug, test?.verdict)),
}));
printTable(
  ['Bug', 'Found', 'Median runs', 'Most runs', 'Median ms', 'Preemptions', 'Steps'],
  results.map(({ bug, found }) => {
    const failed = found.flatMap((test) => (test.failure ? { ...test, ...test.failure } : []));
    return [
      bug.className,
      `${found.length}/${options.seeds.length}`,
      figure(median(failed.map((test) => test.runs))),
      figure(Math.max(...failed.map((test) => test.runs))),
      figure(median(failed.map((test) => test.millis))),
      figure(median(failed.map((test) => test.preemptions ?? NaN))),
      figure(median(failed.map((test) => test.steps.length))),
    ];
  }),
);
for (const { bug, missed } of results) {
  if (missed.length) console.log(`Missed ${bug.className}: ${missed.map(describe).join('; ')}`);
}

const twinTrials = runAll('twins', twins, options.twinSeeds ?? options.seeds).flatMap(([twin, trials]) =>
  trials.map((trial) => ({ twin, ...trial })),
);
const unpassed = twinTrials.filter(({ test }) => test?.verdict !== 'passed');
for (const trial of unpassed) console.log(`Twin ${trial.twin.className}: ${describe(trial)}`);

const attempts = bugs.length * options.seeds.length;
const found = results.reduce((sum, result) => sum + result.found.length, 0);
const alarms = unpassed.filter(({ test }) => isAlarm(test?.verdict)).length;
console.log(
  `\nFound ${found} of ${attempts} (${figure((100 * found) / attempts, '%')}): ${bugs.length} bugs on each seed.`,
);
console.log(
  twins.length
    ? `Of ${twinTrials.length} searches of twins, ${alarms} raised an alarm and ${unpassed.length - alarms} got no verdict.`
    : 'The twins were not run.',
);
process.exitCode = found >= TARGET_SHARE * attempts && unpassed.length === 0 ? 0 : 1;
