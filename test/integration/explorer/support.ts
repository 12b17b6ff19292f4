import path from 'node:path';
import { findJdk } from '../../../server/run/jdk';
import type { TestResult } from '../../../server/run/result';
import { root } from '../projects/cli';
import { labelsIn } from './labels.mjs';

export const fixture = (name: string) => path.join(root, 'test/fixtures', name);

/** The default JDK, and each other long-term release that is installed. */
export const jdks = [
  ...new Map([undefined, 17, 21, 25].map((feature) => findJdk({ feature })).map((jdk) => [jdk.feature, jdk])).values(),
];

/** In the words of the cases' `// expect:` comments. */
export function outcomeOf({ verdict, failure, reason }: TestResult): string {
  if (verdict === 'passed') return 'pass';
  return verdict === 'racy' ? 'data-race' : (failure?.kind ?? `${verdict}: ${reason}`);
}

/** A line for each labelled case that did not end as its label says. */
export function mismatches(files: string[], tests: TestResult[]): string[] {
  return files.flatMap((file) => {
    const labelled = labelsIn(file);
    if (labelled.length === 0) return `${file} has no labelled case`;
    return labelled.flatMap(({ method, outcomes }) => {
      const id = `${path.basename(file, '.java')}#${method}`;
      const test = tests.find((one) => one.id === id);
      if (test && outcomes.includes(outcomeOf(test))) return [];
      const got = test ? `${outcomeOf(test)} ${test.failure?.message ?? test.races[0]?.target ?? ''}` : 'nothing';
      return `${id}: expected ${outcomes.join(' ')}, got ${got}`;
    });
  });
}

/** Runs, not time, end each search, so that a slow machine gets the same results. */
export const limits = (runs: number) => ['--runs', String(runs), '--time', '120', '--seed', '1'];
