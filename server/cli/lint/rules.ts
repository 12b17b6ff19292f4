import { readFileSync } from 'node:fs';
import { UserError } from '../../errors';
import { rulePagePath } from '../../lint/pages';
import { allRules } from '../../lint/registry';

export function ruleList(): string {
  const width = Math.max(...allRules.map(({ id }) => id.length));
  return allRules
    .map(({ id, severity, summary }) => `${id.padEnd(width)}  ${severity.padEnd(7)}  ${summary}\n`)
    .join('');
}

export function rulePage(id: string): string {
  if (!allRules.some((rule) => rule.id === id)) {
    throw new UserError(`There is no rule "${id}".`, '"interleave lint --list-rules" shows them all.');
  }
  return readFileSync(rulePagePath(id), 'utf8');
}
