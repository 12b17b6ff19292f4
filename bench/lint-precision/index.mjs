// How many of lint's warnings are right on code that we did not write. Lints a set of projects, draws a seeded sample
// of the warnings, and scores it by the verdicts in labels.json.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { printTable } from '../support/figures.mjs';
import { lint } from '../support/lint.mjs';
import { corpusDir, SETS, sourcesOf } from './corpus.mjs';

/** @typedef {{ id: string, message: string }} Warning */

const SAMPLE_SIZE = 100;

const { values: flags } = parseArgs({
  options: {
    'java-home': { type: 'string' },
    set: { type: 'string', default: 'held-out' },
    seed: { type: 'string', default: '1' },
  },
});
const set = SETS[flags.set];
if (!set) throw new Error(`--set takes ${Object.keys(SETS).join(' or ')}.`);

const projects = Object.keys(set).map((name) => {
  const dir = sourcesOf(name, flags['java-home']);
  return { name, lines: countLines(dir), warnings: warningsIn(dir) };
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

/** @param {string} dir */
function countLines(dir) {
  const files = fs.readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.java'));
  return files.reduce((sum, name) => sum + fs.readFileSync(path.join(dir, name), 'latin1').split('\n').length - 1, 0);
}

/**
 * @param {string} dir
 * @returns {Warning[]}
 */
function warningsIn(dir) {
  /** @type {import('../../server/lint/report').ReportedFinding[]} */
  const findings = JSON.parse(lint(dir).stdout).findings;
  return findings
    .filter(({ severity }) => severity === 'warning' || severity === 'error')
    .map(({ file, line, column, rule, message }) => ({
      id: `${path.relative(corpusDir, path.resolve(file)).replaceAll(path.sep, '/')}:${line}:${column} ${rule}`,
      message,
    }));
}

/**
 * The sample is the warnings with the lowest hashes, so a change to the rules replaces only a few of them.
 * @param {Warning[]} warnings
 */
function scoreSample(warnings) {
  const sample = warnings
    .map((warning) => ({ ...warning, rank: createHash('sha1').update(`${flags.seed} ${warning.id}`).digest('hex') }))
    .sort((one, other) => one.rank.localeCompare(other.rank))
    .slice(0, SAMPLE_SIZE);
  /** @type {{ verdicts: Record<string, string>, labels: Record<string, [verdict: string, reason: string]> }} */
  const { verdicts, labels } = JSON.parse(fs.readFileSync(new URL('labels.json', import.meta.url), 'utf8'));
  const verdictOf = (/** @type {Warning} */ { id }) => labels[id]?.[0] ?? 'unlabelled';
  console.log(`\nA random ${sample.length} of them, model-labelled:\n`);
  printTable(
    ['Verdict', 'Warnings', 'Meaning'],
    Object.entries({ ...verdicts, unlabelled: 'Listed below. Read each, and add it to labels.json.' }).map(
      ([verdict, meaning]) => [verdict, String(sample.filter((each) => verdictOf(each) === verdict).length), meaning],
    ),
  );
  for (const { id, message } of sample.filter((each) => verdictOf(each) === 'unlabelled'))
    console.log(`${id}: ${message}`);
}
