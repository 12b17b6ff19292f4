// Writes the test class for "Prove it" and "New Concurrency Test". It touches no file.
import path from 'node:path';
import { UserError } from '../errors';
import type { TypeDecl } from '../java/ast';
import { contains } from '../java/tree';
import type { Finding } from '../lint/rule';
import { freeName, indent, reindent } from './fit/codeText';
import { DIALECTS } from './fit/frameworks';
import { addImports, importBlock } from './fit/imports';
import { fitMembers, type Target } from './fit/members';
import { Planner, type ClassPlan } from './plan';
import { targetOf, testFolderOf, type Files } from './project';
import { hasBlank, type TestMethod } from './proofs/testMethod';
import { PROVABLE_RULES } from './provableRules';
import { Sources } from './subject/sources';
import { Subject } from './subject/subject';

export interface SubjectFile {
  /** Absolute. */
  path: string;
  text: string;
  /** All that the linter reports for it. */
  findings: Finding[];
}

export interface GeneratedTest {
  /** A file that does not exist, or has this very text. */
  path: string;
  text: string;
  /** The offset of the first value that the user must fill in. */
  blank?: number;
}

/** The most that a proof usually has. */
const PAIRS_OF_A_PROOF = 3;

/** A test that fails for as long as these findings, all of one provable rule, are true. */
export function proveFindings(file: SubjectFile, findings: Finding[], files: Files): GeneratedTest {
  const subject = subjectOf(file, findings, files);
  const planner = new Planner(subject);
  const plans = findings.flatMap((finding) => planner.forFinding(finding) ?? []);
  const rule = PROVABLE_RULES.get(findings[0]?.rule ?? '');
  if (!plans[0] || !rule) {
    throw new UserError(
      'A test cannot reach this code: it is private, or runs only in a call that blocks or in `main`.',
      'Move it into a method that a test in its package can call, or start from a snippet such as il-start-latch.',
    );
  }
  const { host } = plans[0];
  const summary = `Guards {@link ${linkTo(host)}} against a race in ${rule.guards}.`;
  return write(
    subject,
    host.name + rule.name,
    summary,
    plans.flatMap((plan) => plan.tests),
    files,
  );
}

/** Tests for the class at `offset`, or else for every class of the file. */
export function testClass(file: SubjectFile, offset: number | undefined, files: Files): GeneratedTest {
  const findings = file.findings.filter(({ rule }) => PROVABLE_RULES.has(rule));
  const subject = subjectOf(file, findings, files);
  const planner = new Planner(subject, PAIRS_OF_A_PROOF);
  const types = subject.sources.types.filter((type) => type.unit.path === file.path && subject.sources.isVisible(type));
  const pointed = types.findLast(
    (type) => offset !== undefined && contains(type, { start: offset, end: offset }) && subject.api(type).length > 0,
  );
  const main = pointed ?? types.find((type) => `${type.name}.java` === path.basename(file.path)) ?? types[0];
  if (!main)
    throw new UserError(
      `${path.basename(file.path)} declares no class.`,
      'Choose the file of the class that you want to test.',
    );

  const hosts = pointed?.outer
    ? [pointed]
    : [main, ...types.filter((type) => type !== main && (!pointed || contains(main, type)))];
  const proofs = findings
    .filter((finding) => hosts.some((host) => contains(host, finding)))
    .flatMap((finding) => planner.forFinding(finding)?.tests ?? []);
  let tests = proofs;
  let omitted = '';
  // Helper classes are often meant for one thread, so they are tested only when the main one has nothing to pair.
  for (const host of hosts) {
    if (host !== main && tests.length > 0) break;
    const planned = planner.forClass(host, findings);
    tests = [...proofs, ...planned.tests.filter((test) => !proofs.some((proof) => proof.name === test.name))];
    omitted = omissionsOf(planned);
  }
  if (tests.length === 0) tests = planner.forEachCall(main);
  if (tests.length === 0) {
    throw new UserError(
      `${main.name} has no method that a test can call and expect to return.`,
      'For methods that block, start from the snippet il-blocks or il-producer-consumer.',
    );
  }
  const summary = `Calls the methods of {@link ${linkTo(main)}} that share state, two at a time.${omitted}`;
  return write(
    subject,
    `${main.name}Concurrency`,
    summary,
    tests.toSorted((a, b) => Number(hasBlank(a)) - Number(hasBlank(b))),
    files,
  );
}

function omissionsOf({ omittedPairs, confined }: ClassPlan): string {
  const pairs = ` ${omittedPairs} more ${omittedPairs === 1 ? 'pair has' : 'pairs have'} no test here.`;
  const fields = ` Each object is taken to belong to one thread, so nothing here tests ${confined.join(', ')}.`;
  return (omittedPairs > 0 ? pairs : '') + (confined.length > 0 ? fields : '');
}

/** On one line if it fits. */
function docComment(text: string): string {
  const lines = text.match(/\S.{0,100}(?= |$)|\S+/g) ?? [];
  return lines.length > 1 ? `/**\n${lines.map((line) => ` * ${line}\n`).join('')} */` : `/** ${text} */`;
}

function subjectOf(file: SubjectFile, findings: Finding[], files: Files): Subject {
  const related = findings.flatMap((finding) => finding.related.map((place) => place.path));
  return new Subject(new Sources(file.path, file.text, files, related));
}

function linkTo(type: TypeDecl): string {
  return type.outer ? `${linkTo(type.outer)}.${type.name}` : type.name;
}

function write(subject: Subject, stem: string, summary: string, tests: TestMethod[], files: Files): GeneratedTest {
  const { path: source, text: sourceText, unit } = subject.sources.main;
  const folder = testFolderOf(source, unit.packageName, files);
  const target = targetOf(source, folder, files);
  const { body, imports } = classBody(
    subject,
    tests,
    target,
    [path.dirname(source), folder].flatMap((place) => files.list(place)),
  );
  const textFor = (name: string) => {
    const parts = [
      unit.packageName && `package ${unit.packageName};`,
      importBlock(imports),
      `${docComment(summary)}\n${DIALECTS[target.framework].needsPublic ? 'public ' : ''}class ${name} {\n\n${indent(body, '    ')}\n}\n`,
    ];
    const indentation = /^(\t| +)[\w@]/m.exec(sourceText)?.[1] ?? '    ';
    return reindent(parts.filter(Boolean).join('\n\n'), indentation.length > 4 ? '    ' : indentation).replaceAll(
      '\n',
      sourceText.includes('\r\n') ? '\r\n' : '\n',
    );
  };
  const existing = files.list(folder);
  const isTaken = (candidate: string) => {
    const name = existing.find((entry) => entry.toLowerCase() === `${candidate}Test.java`.toLowerCase());
    const text = name && files.read(path.join(folder, name));
    return name !== undefined && text !== textFor(`${candidate}Test`);
  };
  // The number goes before `Test`, since build tools look for that ending.
  const name = `${freeName(stem, isTaken)}Test`;
  const text = textFor(name);
  const blank = text.indexOf('fillIn("');
  return { path: path.join(folder, `${name}.java`), text, blank: blank < 0 ? undefined : blank };
}

function classBody(
  subject: Subject,
  tests: TestMethod[],
  target: Target,
  neighbours: string[],
): { body: string; imports: string[] } {
  const { packageName } = subject.sources.main.unit;
  const names = new Set<string>();
  const bodies = new Set<string>();
  // A test that only looks for races adds nothing to one that makes the same calls and checks them.
  const isCovered = (test: TestMethod) =>
    test.isRaceOnly && tests.some(({ isRaceOnly, tasks }) => !isRaceOnly && tasks === test.tasks);
  const methods = tests
    .filter((test) => !isCovered(test))
    .flatMap(({ name, code }) => {
      if (bodies.has(code)) return [];
      bodies.add(code);
      const free = freeName(name, (taken) => names.has(taken));
      names.add(free);
      return [code.replace('void test(', () => `void ${free}(`)];
    });
  const members = fitMembers(methods.join('\n\n'), target, new Set());
  const inPackage = subject.sources.types.filter((type) => !type.outer && type.unit.packageName === packageName);
  const declared = new Set([
    ...inPackage.map((type) => type.name),
    ...neighbours.map((name) => name.replace(/\.java$/, '')),
  ]);
  const { code, imports } = addImports(`${members.tests}\n\n${members.helpers}`, target.framework, {
    imports: [],
    declared,
    packageName,
  });
  return { body: code, imports };
}
