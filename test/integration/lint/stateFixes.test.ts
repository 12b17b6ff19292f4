// Applies every fix that the rules on shared state offer, on every case and page.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect, it } from 'vitest';
import { assetPath } from '../../../server/assets';
import { applyEdits } from '../../../server/lint/edits';
import { lintText } from '../../../server/lint/engine';
import { isLoud } from '../../../server/lint/report';
import type { Finding } from '../../../server/lint/rule';
import { stateRules } from '../../../server/lint/rules/state';
import { findJdk } from '../../../server/run/jdk';
import { IMPORTS, pageExamples, readPage, STATE_CASES } from '../../unit/lint/cases';
import { folderWith } from '../../unit/lint/folders';

const ids = stateRules.map(({ id }) => id);
const HEADER = `${IMPORTS}import java.time.*; import java.time.format.*; import java.util.stream.*; import jakarta.servlet.http.*;\n`;

/** Stands in for the frameworks that the cases use. */
const STUBS = [
  ...'ThreadSafe NotThreadSafe Immutable Service Component Repository RequestScope ApplicationScoped PostConstruct Singleton Inject'
    .split(' ')
    .map((name) => `public @interface ${name} {}`),
  ...['GuardedBy', 'Scope', 'Value', 'Synchronized'].map(
    (name) => `public @interface ${name} { String value() default ""; }`,
  ),
  ...['HttpServlet', 'HttpServletRequest', 'HttpServletResponse', 'InitializingBean'].map(
    (name) => `public ${name === 'HttpServlet' ? 'class' : 'interface'} ${name} {}`,
  ),
  'public @interface Locked { @interface Read {} @interface Write {} }',
  'public interface ConfigurableBeanFactory { String SCOPE_PROTOTYPE = "prototype"; }',
  'public class Unknown { public static Unknown make() { return null; } public void add(Object o) {} }',
];

const lint = (source: string) => lintText(source, 'A.java');
const countOf = (findings: Finding[], id: string) => findings.filter(({ rule }) => rule === id).length;

it('leaves code that compiles, with the finding gone and no new warning', async () => {
  const examples = ids.flatMap((id) => Object.values(pageExamples(id)).flat());
  const sources = [...STATE_CASES.map(({ source }) => source), ...examples].map((source) => HEADER + source);
  const results: string[] = [];
  const fixing = new Set<string>();
  const faults: string[] = [];

  for (const source of sources) {
    const before = lint(source);
    for (const { rule, fixes } of before.filter((finding) => ids.includes(finding.rule))) {
      for (const { title, edits } of fixes) {
        const result = applyEdits(source, edits);
        const after = lint(result);
        const added = after.filter((finding) => isLoud(finding.severity) && countOf(before, finding.rule) === 0);
        if (countOf(after, rule) >= countOf(before, rule) || added.length > 0)
          faults.push(`${title} leaves ${after.map((each) => each.rule).join(', ')}: ${result.slice(HEADER.length)}`);
        results.push(result);
        fixing.add(rule);
      }
    }
  }
  expect(faults, faults.join('\n')).toEqual([]);
  expect([...fixing].sort()).toEqual(ids.filter((id) => readPage(id).includes('## Quick fix')).sort());

  // The cases are compiled too, since a label on code that is not Java would prove nothing.
  const files = [
    ...[...sources, ...results].map((source, index) => [`p${index}/A.java`, `package p${index};\n${source}`]),
    ...STUBS.map((stub) => [
      `stubs/${/(?:class|interface) (\w+)/.exec(stub)![1]}.java`,
      `package jakarta.servlet.http; ${stub}`,
    ]),
  ];
  const root = folderWith({ ...Object.fromEntries(files), 'files.txt': files.map(([name]) => name).join('\n') });
  const flags = [
    '-J-XX:TieredStopAtLevel=1',
    '-proc:none',
    '-nowarn',
    '-cp',
    path.join(assetPath('runner', 'lib'), '*'),
  ];
  const { status, stderr } = spawnSync(findJdk().javac, [...flags, '-d', 'out', '@files.txt'], {
    cwd: root,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
});
