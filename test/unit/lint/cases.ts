import { readFileSync } from 'node:fs';
import path from 'node:path';

export interface Case {
  name: string;
  /** The rules that must report. */
  expected: string[];
  /** The rules that must not even give a note. */
  silent: string[];
  source: string;
}

/** Reads a file of test/fixtures/lint/, in which each `// expect:` line starts a case. */
function readCases(file: string): Case[] {
  const text = readFileSync(path.join(__dirname, '../../fixtures/lint', file), 'utf8');
  return text
    .split(/^\/\/ expect: /m)
    .slice(1)
    .map((part) => {
      const labels = part.slice(0, part.indexOf('\n')).split(' ');
      const source = part.slice(part.indexOf('\n') + 1);
      return {
        name: /\b(?:class|enum|interface|record) (\w+)/.exec(source)![1]!,
        expected: labels.filter((label) => label !== 'clean' && !label.startsWith('-')),
        silent: labels.filter((label) => label.startsWith('-')).map((label) => label.slice(1)),
        source,
      };
    });
}

export const COORDINATION_CASES = ['locks', 'waits', 'threads', 'tests', 'notes'].flatMap((group) =>
  readCases(`coordination/${group}.txt`),
);

export const LIBRARY_CASES = readCases('coordination/libraries.txt');

export const STATE_CASES = ['initialization', 'fields', 'steps', 'doubts'].flatMap((group) =>
  readCases(`state/${group}.txt`),
);

/** Enough to compile the cases, with JUnit on the classpath. */
export const IMPORTS = [
  ...['java.text', 'java.util', 'java.util.concurrent', 'java.util.concurrent.atomic', 'java.util.concurrent.locks'],
  ...['org.junit.jupiter.api', 'static org.junit.jupiter.api.Assertions'],
]
  .map((name) => `import ${name}.*;\n`)
  .join('');

export function readPage(rule: string): string {
  return readFileSync(path.join(__dirname, '../../../docs/rules', `${rule}.md`), 'utf8');
}

export function pageExamples(rule: string): { bad: string[]; good: string[] } {
  const sections = readPage(rule).split(/^## /m);
  const codeIn = (heading: string) => {
    const section = sections.find((each) => each.startsWith(`${heading}\n`)) ?? '';
    return Array.from(section.matchAll(/^```java\n([^]*?)^```/gm), ([, code]) => code!);
  };
  return { bad: codeIn('Bad'), good: codeIn('Good') };
}
