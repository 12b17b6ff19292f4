// Measures `interleave new` in a Maven project: does each test compile, expose the defect, and pass on the twin?
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import spawn from 'cross-spawn';
import { writeProject } from './cases.mjs';

/** @typedef {import('./cases.mjs').Case} Case */
/** @typedef {import('./cases.mjs').Framework} Framework */
/** @typedef {import('../../server/run/result').TestResult} TestResult */
/** @typedef {typeof import('../../server/cli/new').newTestFor} NewTestFor */
/**
 * @typedef {object} Row
 * @property {string} name
 * @property {'prove' | 'pairs'} way With `--rule`, or without.
 * @property {string} [file] The test, relative to the project.
 * @property {string} [problem] Why it was not run.
 * @property {'failure' | 'race'} [exposes]
 * @property {string[]} [skips] The tests that skip themselves on the flawed class, and so may on its twin.
 * @property {string} [falseAlarm] What went wrong on the fixed twin.
 */

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** @param {string} command @param {string[]} args @param {string} cwd */
const run = (command, args, cwd) => spawn.sync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 30 });

/** @param {Row} row */
export const succeeds = (row) => row.exposes !== undefined && row.falseAlarm === undefined;

/**
 * @param {Case[]} cases
 * @param {{ newTestFor: NewTestFor, ways: Row['way'][], runs: number, runsOnceFixed?: number, framework?: Framework }} options
 * @returns {Promise<Row[]>}
 */
export async function measure(cases, { newTestFor, ways, runs, runsOnceFixed = runs, framework }) {
  const root = mkdtempSync(path.join(tmpdir(), 'interleave-authoring-'));
  const [flawed, fixed] = [path.join(root, 'flawed'), path.join(root, 'fixed')];
  try {
    writeProject(flawed, cases, 'flawed', framework);
    writeProject(fixed, cases, 'fixed', framework);
    const rows = [];
    for (const one of cases) for (const way of ways) rows.push(await generate(newTestFor, flawed, one, way));
    for (const [row, tests] of explore(flawed, rows, runs, (row) => (row.problem = 'does not compile'))) {
      const skips = tests.filter(({ verdict }) => verdict === 'skipped').map(({ id }) => id);
      if (skips.length > 0) row.skips = skips;
      if (tests.some(({ failure }) => failure?.message.includes('fillIn('))) row.problem = 'has a blank';
      else if (tests.some(({ verdict }) => verdict === 'failed')) row.exposes = 'failure';
      else if (tests.some(({ verdict }) => verdict === 'racy')) row.exposes = 'race';
    }
    const finished = rows.filter(({ problem }) => !problem);
    for (const { file = '' } of finished) cpSync(path.join(flawed, file), path.join(fixed, file));
    for (const [row, tests] of explore(
      fixed,
      finished,
      runsOnceFixed,
      (row) => (row.falseAlarm = 'does not compile'),
    )) {
      const bad = tests.find(
        ({ id, verdict }) => verdict !== 'passed' && !(verdict === 'skipped' && row.skips?.includes(id)),
      );
      if (bad) row.falseAlarm = `${bad.id}: ${bad.failure?.message ?? bad.reason ?? `race on ${bad.races[0]?.target}`}`;
    }
    runPlainly(fixed, finished);
    return rows;
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/** @param {NewTestFor} newTestFor @param {string} project @param {Case} one @param {Row['way']} way @returns {Promise<Row>} */
async function generate(newTestFor, project, { name, rule, packageName }, way) {
  const source = path.join(project, 'src', 'main', 'java', packageName, `${name}.java`);
  try {
    const test = await newTestFor(source, { write: true, rule: way === 'prove' ? rule : undefined });
    return { name, way, file: path.relative(project, test.path) };
  } catch (error) {
    return { name, way, problem: String(error) };
  }
}

/** @param {Row} row */
const classOf = ({ file = '' }) => file.slice(0, -'.java'.length).split(path.sep).slice(-2).join('.');

/**
 * Drops the tests that do not compile, and gives the results of the rest.
 * @param {string} project @param {Row[]} rows @param {number} runs @param {(row: Row) => unknown} onBroken
 * @returns {[Row, TestResult[]][]}
 */
function explore(project, rows, runs, onBroken) {
  const written = rows.filter(({ file }) => file);
  const args = [
    CLI,
    'run',
    path.join('src', 'test', 'java'),
    '--format',
    'json',
    '--seed',
    '1',
    '--runs',
    String(runs),
    '--jobs',
    '1',
    '--time',
    '60',
  ];
  const { status, stdout, stderr } = run(process.execPath, args, project);
  if (status === 2) {
    const broken = written.filter(({ file = '' }) => stderr.includes(file));
    if (broken.length === 0) throw new Error(stderr);
    for (const row of broken) {
      onBroken(row);
      rmSync(path.join(project, row.file ?? ''));
    }
    return explore(
      project,
      written.filter((row) => !broken.includes(row)),
      runs,
      onBroken,
    );
  }
  /** @type {TestResult[]} */
  const tests = JSON.parse(stdout).tests;
  return written.map((row) => {
    const own = tests.filter(({ id }) => id.startsWith(`${classOf(row)}#`));
    if (own.length === 0) throw new Error(`No test of ${row.file} was run.`);
    return [row, own];
  });
}

/** Under Surefire there is no scheduler, and static state lasts from test to test. @param {string} project @param {Row[]} rows */
function runPlainly(project, rows) {
  const { status, stdout, error } = run('mvn', ['-B', 'test'], project);
  if (status === 0 && /Tests run: [1-9]/.test(stdout)) return;
  const failed = rows.filter((row) =>
    stdout.split('\n').some((line) => line.includes('<<<') && line.includes(classOf(row))),
  );
  if (failed.length === 0) throw error ?? new Error(stdout);
  for (const row of failed) row.falseAlarm ??= 'fails under mvn test';
}
