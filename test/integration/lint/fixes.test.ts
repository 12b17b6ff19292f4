// Applies every fix that the rules on locks, waits, threads and tests offer, on every case and page.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect, it } from 'vitest';
import { assetPath } from '../../../server/assets';
import { applyEdits } from '../../../server/lint/edits';
import { lintText } from '../../../server/lint/engine';
import { isLoud } from '../../../server/lint/report';
import type { Finding } from '../../../server/lint/rule';
import { threadingRules } from '../../../server/lint/rules/threading';
import { findJdk } from '../../../server/run/jdk';
import { COORDINATION_CASES, IMPORTS, pageExamples, readPage } from '../../unit/lint/cases';
import { folderWith } from '../../unit/lint/folders';

const ids = threadingRules.map(({ id }) => id);
const lint = (source: string) => lintText(source, 'A.java');
const countOf = (findings: Finding[], id: string) => findings.filter(({ rule }) => rule === id).length;

it('leaves code that compiles, with the finding gone and no new warning', async () => {
  const examples = ids.flatMap((id) => Object.values(pageExamples(id)).flat());
  const sources = [...COORDINATION_CASES.map(({ source }) => source), ...examples].map((source) => IMPORTS + source);
  const results: string[] = [];
  const fixing = new Set<string>();
  const faults: string[] = [];

  for (const source of sources) {
    const before = lint(source);
    for (const { rule, fixes } of before.filter((finding) => ids.includes(finding.rule))) {
      for (const { title, edits } of fixes) {
        const result = applyEdits(source, edits);
        const after = lint(result);
        const added = after.filter(
          (finding) => ids.includes(finding.rule) && isLoud(finding.severity) && countOf(before, finding.rule) === 0,
        );
        if (countOf(after, rule) >= countOf(before, rule) || added.length > 0) {
          faults.push(
            `${title} leaves ${after.map((finding) => finding.rule).join(', ')}: ${result.slice(IMPORTS.length)}`,
          );
        }
        results.push(result);
        fixing.add(rule);
      }
    }
  }
  expect(faults).toEqual([]);
  expect([...fixing].sort()).toEqual(ids.filter((id) => readPage(id).includes('## Quick fix')).sort());

  // The cases are compiled too, since a label on code that is not Java would prove nothing.
  const files = [...sources, ...results].map((source, index) => [
    `p${index}/A.java`,
    `package p${index};\n${source}@interface GuardedBy { String value(); }`,
  ]);
  const root = folderWith({ ...Object.fromEntries(files), 'files.txt': files.map(([name]) => name).join('\n') });
  const classpath = path.join(assetPath('runner', 'lib'), '*');
  const flags = [
    '-J-XX:TieredStopAtLevel=1',
    '-proc:none',
    '-nowarn',
    '-Xlint:-removal',
    '-cp',
    classpath,
    '-d',
    'out',
  ];
  const { status, stderr } = spawnSync(findJdk().javac, [...flags, '@files.txt'], { cwd: root, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
});
