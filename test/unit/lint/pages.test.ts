import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import schema from '../../../server/lint/interleave.schema.json';
import { allRules } from '../../../server/lint/registry';
import { isLoud } from '../../../server/lint/report';
import { pageExamples, readPage } from './cases';
import { findingsOf } from './harness';

const docs = path.join(__dirname, '../../../docs');
const ids = allRules.map(({ id }) => id).sort();

it('has the same rules in the code, the schema, the pages and the index', () => {
  const index = readFileSync(path.join(docs, 'linting.md'), 'utf8');
  const rows = Array.from(
    index.matchAll(/^\| \[([\w-]+)\]\(rules\/\1\.md\) +\| (\w+) +\| (yes)? *\|/gm),
    ([, ...cells]) => cells.join(' '),
  );
  const hasFix = (id: string) => (readPage(id).includes('\n## Quick fix\n') ? 'yes' : '');
  expect(schema.properties.lint.properties.rules.propertyNames.enum.toSorted()).toEqual(ids);
  expect(
    readdirSync(path.join(docs, 'rules'))
      .map((name) => path.basename(name, '.md'))
      .sort(),
  ).toEqual(ids);
  expect(rows.sort()).toEqual(allRules.map(({ id, severity }) => `${id} ${severity} ${hasFix(id)}`).sort());
});

describe.each(ids)('the page of %s', (id) => {
  it('has its sections', () => {
    const headings = readPage(id)
      .match(/^##? .*/gm)!
      .filter((heading) => heading !== '## Quick fix');
    expect(headings).toEqual([`# ${id}`, '## Why', '## Bad', '## Good', '## When to turn it off']);
  });

  it('has bad examples that the rule reports, and tells of their fix', () => {
    const findings = pageExamples(id).bad.map((source) => findingsOf(source).filter(({ rule }) => rule === id));
    expect(findings).not.toEqual([]);
    for (const ofExample of findings) expect(ofExample).not.toEqual([]);
    if (findings.flat().some(({ fixes }) => fixes.length > 0)) expect(readPage(id)).toContain('\n## Quick fix\n');
  });

  it('has good examples that lint clean', () => {
    const { good } = pageExamples(id);
    expect(good).not.toEqual([]);
    const findings = good
      .flatMap((source) => findingsOf(source))
      .filter(({ rule, severity }) => rule === id || isLoud(severity));
    expect(findings.map(({ rule, message }) => `${rule}: ${message}`)).toEqual([]);
  });
});
