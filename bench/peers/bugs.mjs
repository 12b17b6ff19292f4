import { isAlarm, isFound } from '../support/cases.mjs';
import { table } from '../support/figures.mjs';

/** @import { Case } from '../support/cases.mjs' */
/** @import { Attempt, Tool } from './tools.mjs' */

const LONGEST_DETAIL = 160;

/** @param {Attempt} attempt */
const isCorrect = ({ one }) => one.expected === 'pass';
/** @param {Attempt} attempt */
const wasFound = ({ one, verdict }) => isFound(one, verdict);

/**
 * Bugs found and false alarms, with the same time limit for every tool.
 * @param {Tool[]} tools
 * @param {Record<string, Case[]>} sets
 * @param {{ seconds: number, seed: number }} limits
 * @param {import('./report.mjs').Report} report
 */
export async function compareBugsFound(tools, sets, limits, report) {
  report.add(`## Bugs found in ${limits.seconds} s each`);
  /** @type {Attempt[][]} */
  const columns = [];
  for (const tool of tools) {
    let attempts = await attemptsBy(tool, Object.values(sets).flat(), limits);
    for (const retry of tool.retries ?? []) {
      const missed = attempts
        .filter((attempt) => attempt.one.expected === 'failure' && !wasFound(attempt))
        .map(({ one }) => one);
      const gained = (await attemptsBy(retry, missed, limits)).filter(wasFound);
      report.add(
        `- Of the ${missed.length} failures still missed, ${retry.name} found ${gained.map(({ one }) => one.id).join(', ') || 'none'}.`,
      );
      attempts = attempts.map((attempt) => gained.find(({ one }) => one === attempt.one) ?? attempt);
    }
    columns.push(attempts);
    report.add(shortcomings(tool, attempts));
  }

  /** @type {(label: string, among: (attempt: Attempt) => boolean, counts: (attempt: Attempt) => boolean) => string[]} */
  const row = (label, among, counts) => [
    `${label}, of ${columns[0]?.filter(among).length}`,
    ...columns.map((attempts) => String(attempts.filter(among).filter(counts).length)),
  ];
  const rows = [
    ...Object.entries(sets).map(([name, cases]) =>
      row(`Found in ${name}`, ({ one }) => cases.includes(one) && one.expected === 'failure', wasFound),
    ),
    row('Pure data races found', ({ one }) => one.expected === 'race', wasFound),
    row('False alarms', isCorrect, ({ verdict }) => isAlarm(verdict)),
    row('Correct cases with no verdict', isCorrect, ({ verdict }) => verdict === 'inconclusive'),
  ];
  report.add(table(['', ...tools.map(({ name }) => name)], rows));
}

/**
 * @param {Tool} tool
 * @param {Case[]} cases
 * @param {{ seconds: number, seed: number }} limits
 */
async function attemptsBy(tool, cases, limits) {
  const attempts = [];
  for await (const attempt of tool.attempts(cases, { ...limits, aim: 'bugs' })) {
    console.error(`${tool.name}, ${attempt.one.id}: ${attempt.verdict} in ${attempt.runs} runs. ${gist(attempt)}`);
    attempts.push(attempt);
  }
  return attempts;
}

/**
 * @param {Tool} tool
 * @param {Attempt[]} attempts
 */
function shortcomings({ name }, attempts) {
  const bugs = attempts.filter((attempt) => !isCorrect(attempt));
  const missed = bugs.filter((attempt) => !wasFound(attempt)).map(({ one }) => one.id.replace(/#buggy$/, ''));
  return [
    `- ${name} found ${bugs.length - missed.length} of ${bugs.length}.${missed.length ? ` It missed ${missed.join(', ')}.` : ''}`,
    ...attempts
      .filter((attempt) => isCorrect(attempt) && attempt.verdict !== 'passed')
      .map((attempt) => `  - On the correct ${attempt.one.id}: ${attempt.verdict}, \`${gist(attempt)}\``),
  ].join('\n');
}

/** @param {Attempt} attempt */
function gist({ detail = '' }) {
  return detail
    .replace(/[\s`]+/g, ' ')
    .trim()
    .slice(0, LONGEST_DETAIL);
}
