import { describe, expect, it } from 'vitest';
import type { Failure, TestResult } from '../../../server/run/result';
import { deservesPanel, groupSummary, summary } from '../../../src/tests/wording';
import { forTerminal, withoutLinks } from '../../../src/text';

const test = (fields: Partial<TestResult> = {}): TestResult => ({
  id: 'T#m',
  verdict: 'passed',
  runs: 1000,
  millis: 5,
  races: [],
  ...fields,
});
const failure: Failure = { kind: 'deadlock', message: '', steps: [] };
const stress = { failures: 12, groups: [], histogram: [], noise: false, freshStatics: false };

describe('a result in a lens', () => {
  it.each<[Partial<TestResult>, string, boolean]>([
    [{}, 'No failure in 1,000 runs', false],
    [{ verdict: 'skipped' }, 'Skipped', false],
    [{ verdict: 'inconclusive' }, 'Inconclusive', true],
    [{ verdict: 'failed', runs: 3, failure }, 'Deadlock in run 3', true],
    [{ verdict: 'failed', failure, stress }, '12 of 1,000 runs failed', true],
    [{ stress: { ...stress, failures: 0 } }, 'No failure in 1,000 runs', true],
    [{ verdict: 'failed', failure, replayed: { status: 'reproduced' } }, 'Deadlock again on replay', true],
    [{ replayed: { status: 'gone' } }, 'The replayed failure is gone', true],
    [{ verdict: 'inconclusive', replayed: { status: 'diverged' } }, 'The replay no longer fits the code', true],
  ])('%j reads "%s"', (fields, words, opensPanel) => {
    expect([summary(test(fields)), deservesPanel(test(fields))]).toEqual([words, opensPanel]);
  });

  it('never lets passes hide a worse verdict', () => {
    const of = (...verdicts: TestResult['verdict'][]) => groupSummary(verdicts.map((verdict) => test({ verdict })));
    expect(of('passed', 'passed', 'skipped')).toBe('No failure in 2 tests, 1 skipped');
    expect(of('passed', 'inconclusive')).toBe('1 of 2 tests inconclusive');
    expect(of('passed', 'racy', 'inconclusive')).toBe('1 of 3 tests had a data race');
    expect(of('racy', 'failed')).toBe('1 of 2 tests failed');
  });
});

describe("the user's text", () => {
  it('makes no link in a notification', () => {
    expect(withoutLinks('see [this](command:x)')).not.toMatch(/\]\(/);
  });

  it('keeps its colours in the test output, and no other escape', () => {
    expect(forTerminal('a\n\x1b[31mb\r\n\x1b]0;title\x07\x1b[2J')).toBe(
      'a\r\n\x1b[31mb\r\n\ufffd]0;title\ufffd\ufffd[2J',
    );
  });
});
