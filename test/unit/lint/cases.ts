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
export function readCases(file: string): Case[] {
  const text = readFileSync(path.join(__dirname, '../../fixtures/lint', file), 'utf8');
  return text
    .split(/^\/\/ expect: /m)
    .slice(1)
    .map((part) => {
      const labels = part.slice(0, part.indexOf('\n')).split(' ');
      const source = part.slice(part.indexOf('\n') + 1);
      return {
        name: /\b(?:class|enum) (\w+)/.exec(source)![1]!,
        expected: labels.filter((label) => label !== 'clean' && !label.startsWith('-')),
        silent: labels.filter((label) => label.startsWith('-')).map((label) => label.slice(1)),
        source,
      };
    });
}
