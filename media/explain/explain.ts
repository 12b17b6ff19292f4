import type { TestResult } from '../../server/run/result';

export function explainTest(test: TestResult): { text: string } | undefined {
  const race = test.races[0];
  if (test.failure) return { text: test.failure.message };
  return race && { text: `${race.first.thread} and ${race.second.thread} race on ${race.target}.` };
}
