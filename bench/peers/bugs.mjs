import { isAlarm, isFound } from '../support/cases.mjs';
import { printTable } from '../support/figures.mjs';

/** @import { Case } from '../support/cases.mjs' */
/** @import { Attempt, Tool } from './tools.mjs' */

/**
 * Bugs found and false alarms, with the same time limit for every tool.
 * @param {Tool[]} tools
 * @param {Record<string, Case[]>} sets
 * @param {{ seconds: number, seed: number }} limits
 */
export async function compareBugsFound(tools, sets, limits) {
  /** @type {{ set: string, one: Case, tool: Tool, attempt: Attempt }[]} */
  const results = [];
  for (const [set, cases] of Object.entries(sets)) {
    for (const one of cases) {
      for (const tool of tools)
        results.push({ set, one, tool, attempt: await tool.attempt(one, { ...limits, aim: 'bugs' }) });
      const outcomes = results
        .slice(-tools.length)
        .map(({ tool, attempt }) => `${tool.name} ${attempt.verdict} (${attempt.runs})`);
      console.error(`${one.id}: ${outcomes.join(', ')}`);
    }
  }

  /** @typedef {(typeof results)[number]} Result */
  /** @type {(label: string, among: (result: Result) => boolean, counts: (result: Result) => boolean) => string[]} */
  const row = (label, among, counts) => {
    const chosen = results.filter(among);
    const perTool = tools.map((tool) =>
      String(chosen.filter((result) => result.tool === tool && counts(result)).length),
    );
    return [`${label}, of ${chosen.length / tools.length}`, ...perTool];
  };
  const found = (/** @type {Result} */ { one, attempt }) => isFound(one, attempt.verdict);
  const correct = (/** @type {Result} */ { one }) => one.expected === 'pass';
  console.log(`## Bugs found in ${limits.seconds} s each`);
  printTable(
    ['', ...tools.map(({ name }) => name)],
    [
      ...Object.keys(sets).map((name) =>
        row(`Found in ${name}`, ({ set, one }) => set === name && one.expected === 'failure', found),
      ),
      row('Pure data races found', ({ one }) => one.expected === 'race', found),
      row('False alarms', correct, ({ attempt }) => isAlarm(attempt.verdict)),
      row('Correct cases with no verdict', correct, ({ attempt }) => attempt.verdict === 'inconclusive'),
    ],
  );
  for (const tool of tools) {
    const own = results.filter((result) => result.tool === tool);
    const missed = own.filter((result) => !correct(result) && !found(result)).map(({ one }) => one.id);
    if (missed.length) console.log(`- ${tool.name} missed ${missed.join(', ')}`);
    for (const { one, attempt } of own.filter((result) => correct(result) && result.attempt.verdict !== 'passed')) {
      console.log(
        `- ${tool.name} on the correct ${one.id}: ${attempt.verdict}, ${attempt.detail?.split('\n')[0]?.slice(0, 120)}`,
      );
    }
  }
  console.log();
}
