// All rule tests go through these helpers, so that the analysis can change without touching them.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadParser } from '../../../server/java/parse';
import { summarize } from '../../../server/java/summary';
import { Workspace } from '../../../server/java/workspace';
import { applyEdits } from '../../../server/lint/edits';
import { lintText } from '../../../server/lint/engine';
import type { Finding } from '../../../server/lint/rule';

export interface FixCase {
  before: string;
  after: string;
  /** Part of the fix's title. The first fix by default. */
  title?: string;
}

export interface RuleCases {
  /** Sources on which the rule says nothing. */
  silent?: Record<string, string>;
  /**
   * Sources in which a comment line of carets marks each finding of the rule in the line above: where it starts, and
   * where it ends if on that line. Text after the carets must be part of the message. `«` and `»` around the code do
   * the same within a line.
   */
  reported?: Record<string, string>;
  fixed?: Record<string, FixCase>;
  /** Sources that get the finding, and no fix. */
  unfixed?: Record<string, string>;
}

const JDK_PACKAGES = 'text util util.concurrent util.concurrent.atomic util.concurrent.locks util.function util.stream';
const JDK_IMPORTS = JDK_PACKAGES.split(' ')
  .map((name) => `import java.${name}.*;`)
  .join(' ');
const OTHER_IMPORTS = [
  ...['javax.annotation.concurrent', 'jakarta.annotation', 'jakarta.servlet.http', 'lombok', 'org.junit.jupiter.api'],
  ...['org.springframework.stereotype', 'static org.junit.jupiter.api.Assertions'],
]
  .map((name) => `import ${name}.*;`)
  .join(' ');

/** Adds the usual imports on the first line, unless the source has a package or imports of its own. */
function withImports(source: string, imports = `${JDK_IMPORTS} ${OTHER_IMPORTS}`): string {
  return /^\s*(import|package) /.test(source) ? source : `${imports}\n${source}`;
}

/** Lints a source as it is. A line `// file: Name.java` starts another file of the workspace, which is not linted. */
export function lintSource(source: string): Finding[] {
  const [main = '', ...others] = source.split(/^\s*\/\/ file: /m);
  const workspace = new Workspace();
  workspace.set(summarize('Main.java', main));
  for (const other of others) {
    const lineEnd = other.indexOf('\n');
    workspace.set(summarize(other.slice(0, lineEnd), withImports(other.slice(lineEnd))));
  }
  return lintText(main, 'Main.java', { workspace });
}

/** All findings for a source, which is given the usual imports. */
export function findingsOf(source: string): Finding[] {
  return lintSource(withImports(source));
}

function readMarks(marked: string) {
  const marks: { start: number; end: number; message: string }[] = [];
  let source = '';
  for (const piece of marked.split(/([«»])/)) {
    if (piece === '«') marks.push({ start: source.length, end: 0, message: '' });
    else if (piece === '»') marks.at(-1)!.end = source.length;
    else source += piece;
  }
  let [offset, codeLine] = [0, 0];
  for (const line of source.split('\n')) {
    const carets = /^(\s*\/\/\s*)(\^+) ?(.*)/.exec(line);
    const start = codeLine + (carets?.[1]?.length ?? 0);
    if (carets) marks.push({ start, end: start + carets[2]!.length, message: carets[3]! });
    else codeLine = offset;
    offset += line.length + 1;
  }
  return { source, marks: marks.sort((one, other) => one.start - other.start) };
}

function checkReported(rule: string, marked: string): void {
  const { source, marks } = readMarks(withImports(marked));
  expect(marks, 'the case marks no finding').not.toEqual([]);
  const all = lintSource(source);
  const findings = all.filter((finding) => finding.rule === rule);
  const shown = ({ start, end }: { start: number; end: number }) =>
    `${start}: ${source.slice(start, end).split('\n')[0]}`;
  expect(findings.map(shown), `all findings: ${all.map((each) => each.rule).join(', ')}`).toEqual(marks.map(shown));
  findings.forEach(({ message }, index) => expect(message).toContain(marks[index]!.message));
}

/** The source after the rule's first finding is fixed. */
export function applyFix(rule: string, source: string, title = ''): string {
  const fixes = lintSource(source).find((finding) => finding.rule === rule)?.fixes;
  const fix = fixes?.find((each) => each.title.includes(title));
  if (!fix)
    throw new Error(fixes ? `No such fix among: ${fixes.map((each) => each.title).join('; ')}` : `No ${rule} finding`);
  return applyEdits(source, fix.edits);
}

function checkFixed(rule: string, { before, after, title }: FixCase): void {
  const [source, expected] = [withImports(before, JDK_IMPORTS), withImports(after, JDK_IMPORTS)];
  expect(applyFix(rule, source, title)).toBe(expected);
  const withCrlf = (text: string) => text.replaceAll('\n', '\r\n');
  expect(applyFix(rule, withCrlf(source), title)).toBe(withCrlf(expected));
  const left = lintSource(expected).filter((finding) => finding.rule === rule || finding.severity !== 'info');
  expect(left.map((finding) => `${finding.rule}: ${finding.message}`)).toEqual([]);
}

/** Stands in for the annotations that cases use, which are not on the tests' classpath. */
const ANNOTATIONS = [
  '@interface GuardedBy { String value(); }',
  ...['ThreadSafe', 'Immutable', 'Service', 'Test'].map((name) => `@interface ${name} {}`),
].join('\n');

/** Compiles the sources with one run of javac, each in a package of its own, and returns its complaints. */
export function compileErrors(sources: string[]): string {
  const root = mkdtempSync(path.join(os.tmpdir(), 'interleave-fixes-'));
  try {
    const files = sources.map((source, index) => {
      const name = /^\s*public (?:final )?(?:class|enum) (\w+)/m.exec(source)?.[1] ?? 'Main';
      const file = path.join(`p${index}`, `${name}.java`);
      mkdirSync(path.join(root, `p${index}`));
      writeFileSync(
        path.join(root, file),
        `package p${index}; ${source.replace(/^\s*package .*;/, '')}\n${ANNOTATIONS}`,
      );
      return file;
    });
    const javac = process.env.JAVA_HOME ? path.join(process.env.JAVA_HOME, 'bin', 'javac') : 'javac';
    const flags = ['-J-XX:TieredStopAtLevel=1', '-J-XX:+UseSerialGC', '-proc:none', '-encoding', 'UTF-8', '-d', 'out'];
    const { status, stderr, error } = spawnSync(javac, [...flags, ...files], { cwd: root, encoding: 'utf8' });
    if (error) throw error;
    return status === 0 ? '' : stderr;
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/** Declares the tests of one rule. */
export function checkRule(rule: string, { silent = {}, reported = {}, fixed = {}, unfixed = {} }: RuleCases): void {
  describe(rule, () => {
    beforeAll(loadParser);
    const ofRule = (source: string) => findingsOf(source).filter((finding) => finding.rule === rule);
    for (const [name, source] of Object.entries(silent)) {
      it(`is silent: ${name}`, () => expect(ofRule(source).map(({ message }) => message)).toEqual([]));
    }
    for (const [name, source] of Object.entries(reported)) it(`reports: ${name}`, () => checkReported(rule, source));
    for (const [name, fix] of Object.entries(fixed)) it(`fixes: ${name}`, () => checkFixed(rule, fix));
    for (const [name, source] of Object.entries(unfixed)) {
      it(`offers no fix: ${name}`, () => expect(ofRule(source)[0]?.fixes).toEqual([]));
    }
    const results = Object.values(fixed).map(({ after }) => withImports(after, JDK_IMPORTS));
    if (results.length > 0) it('leaves code that compiles', () => expect(compileErrors(results)).toBe(''));
  });
}
