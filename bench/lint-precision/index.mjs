// How many of lint's warnings are right on code that we did not write. Lints a set of projects, draws a seeded sample
// of the warnings, and scores it by the verdicts in labels.tsv.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { findJdk25 } from '../peers/setup.mjs';
import { printTable } from '../support/figures.mjs';
import { lint } from '../support/lint.mjs';
import { corpusDir, SETS, sourcesOf } from './corpus.mjs';
import { spotBugsFindings } from './spotbugs.mjs';

/** @typedef {{ id: string, message: string, isWarning: boolean }} Finding */

const SAMPLE_SIZE = 100;
const VERDICTS = {
  right: 'The defect is there as described, and something observable can go wrong.',
  setting: 'Right by the rule: a plain setter of shared state. It does harm only if called after start-up.',
  harmless: 'The race is there, and does no harm. Counted as not right.',
  wrong: 'There is no such defect.',
  unlabelled: 'Listed below. Read each, and add it to labels.tsv.',
};
const labels = new Map(
  fs
    .readFileSync(new URL('labels.tsv', import.meta.url), 'utf8')
    .split('\n')
    .map((line) => /** @type {[string, string]} */ (line.split('\t', 2))),
);
const verdictOf = (/** @type {Finding} */ { id }) => labels.get(id) ?? 'unlabelled';

const { values: flags } = parseArgs({
  options: {
    'java-home': { type: 'string' },
    tool: { type: 'string', default: 'interleave' },
    set: { type: 'string', default: 'held-out' },
    seed: { type: 'string', default: '1' },
  },
});
const set = SETS[flags.set];
if (!set) throw new Error(`--set takes ${Object.keys(SETS).join(' or ')}.`);
if (!/^(interleave|spotbugs)$/.test(flags.tool)) throw new Error('--tool takes interleave or spotbugs.');

const projects = Object.keys(set).map((name) => {
  const dir = sourcesOf(name, flags['java-home']);
  const findings = flags.tool === 'spotbugs' ? spotBugsFindings(name, findJdk25(flags['java-home'])) : findingsIn(dir);
  return { name, lines: countLines(dir), findings, warnings: findings.filter(({ isWarning }) => isWarning) };
});
const all = projects.flatMap(({ warnings }) => warnings);
printTable(
  ['Project', 'Lines', 'Warnings'],
  [...projects, { name: 'all', lines: projects.reduce((sum, { lines }) => sum + lines, 0), warnings: all }].map(
    ({ name, lines, warnings }) => [name, lines.toLocaleString('en'), String(warnings.length)],
  ),
);
if ('java.base' in set)
  console.log(`java.util.concurrent: ${all.filter(({ id }) => id.includes('/java/util/concurrent/')).length} warnings`);
scoreSample(all);
if (flags.set === 'baseline') countLowered(projects.flatMap(({ findings }) => findings));

/** @param {string} dir */
function countLines(dir) {
  const files = fs.readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.java'));
  return files.reduce((sum, name) => sum + fs.readFileSync(path.join(dir, name), 'latin1').split('\n').length - 1, 0);
}

/**
 * @param {string} dir
 * @returns {Finding[]}
 */
function findingsIn(dir) {
  /** @type {import('../../server/lint/report').ReportedFinding[]} */
  const findings = JSON.parse(lint(dir).stdout).findings;
  return findings.map(({ file, line, column, rule, message, severity }) => ({
    id: `${path.relative(corpusDir, path.resolve(file)).replaceAll(path.sep, '/')}:${line}:${column} ${rule}`,
    message,
    isWarning: severity === 'warning' || severity === 'error',
  }));
}

/**
 * The sample is the warnings with the lowest hashes, so a change to the rules replaces only a few of them.
 * @param {Finding[]} warnings
 */
function scoreSample(warnings) {
  const sample = warnings
    .map((warning) => ({ ...warning, rank: createHash('sha1').update(`${flags.seed} ${warning.id}`).digest('hex') }))
    .sort((one, other) => one.rank.localeCompare(other.rank))
    .slice(0, SAMPLE_SIZE);
  console.log(`\nA random ${sample.length} of them, model-labelled:\n`);
  printTable(
    ['Verdict', 'Warnings', 'Meaning'],
    Object.entries(VERDICTS).map(([verdict, meaning]) => [
      verdict,
      String(sample.filter((each) => verdictOf(each) === verdict).length),
      meaning,
    ]),
  );
  for (const { id, message } of sample.filter((each) => verdictOf(each) === 'unlabelled'))
    console.log(`${id}: ${message}`);
}

/**
 * What precision costs: how many of the findings with each label are still warnings.
 * @param {Finding[]} findings
 */
function countLowered(findings) {
  const now = new Map(findings.map(({ id, isWarning }) => [id, isWarning ? 'warning' : 'note']));
  const own = [...labels].filter(([id]) => id.slice(0, id.indexOf('/')) in (set ?? {}));
  const count = (/** @type {string} */ verdict, /** @type {string | undefined} */ state) =>
    String(own.filter(([id, label]) => label === verdict && now.get(id) === state).length);
  console.log('\nAll the labelled findings, as they are reported now:\n');
  printTable(
    ['Verdict', 'Warning', 'Note', 'Not at that place'],
    Object.keys(VERDICTS)
      .slice(0, -1)
      .map((verdict) => [verdict, ...['warning', 'note', undefined].map((state) => count(verdict, state))]),
  );
}
