import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { labelsIn } from '../../test/integration/explorer/labels.mjs';
import { root } from './interleave.mjs';

/**
 * @typedef {object} Case
 * @property {string} file
 * @property {string} className
 * @property {string} method
 * @property {string} id
 * @property {'failure' | 'race' | 'pass'} expected `race` is a pure data race, which no interleaving turns into a failure.
 */

/** @type {Record<string, Case['expected']>} */
const BY_METHOD = { buggy: 'failure', racy: 'race', fixed: 'pass' };
/** @type {Record<string, Case['expected']>} */
const BY_LABEL = { pass: 'pass', 'data-race': 'race' };

/**
 * The harder benchmark. Each class has a test `buggy` or `racy`, and its twin `fixed`.
 * @returns {Case[]}
 */
export function harderCases() {
  return javaFiles(path.join(root, 'bench', 'cases')).flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/@Test\s+void (\w+)/g)].map(([, method = '']) => {
      const expected = BY_METHOD[method];
      if (!expected) throw new Error(`${file}: name the test ${method} buggy, racy or fixed.`);
      return caseOf(file, method, expected);
    }),
  );
}

/**
 * The tests in a folder that have a label.
 * @param {string} dir
 * @returns {Case[]}
 */
export function labelledCases(dir) {
  return javaFiles(dir).flatMap((file) =>
    labelsIn(file).map(({ method, outcomes }) => caseOf(file, method, BY_LABEL[outcomes.join(' ')] ?? 'failure')),
  );
}

/**
 * A bug counts as found only when a run fails, unless it is a pure data race.
 * @param {Case} one
 * @param {string | undefined} verdict
 */
export function isFound(one, verdict) {
  return verdict === 'failed' || (one.expected === 'race' && verdict === 'racy');
}

/** @param {string | undefined} verdict */
export function isAlarm(verdict) {
  return verdict === 'failed' || verdict === 'racy';
}

/** @param {string} dir */
function javaFiles(dir) {
  return readdirSync(dir)
    .filter((name) => name.endsWith('.java'))
    .sort()
    .map((name) => path.join(dir, name));
}

/**
 * @param {string} file
 * @param {string} method
 * @param {Case['expected']} expected
 */
function caseOf(file, method, expected) {
  const className = path.basename(file, '.java');
  return { file, className, method, id: `${className}#${method}`, expected };
}
