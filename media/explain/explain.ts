import type { Failure, TestResult } from '../../server/run/result';
import type { Cause } from './cause';
import { explainHang } from './hangs';
import { explainOrder } from './order';
import { PATTERNS } from './patterns';
import { explainRace } from './races';
import { plainText } from './phrase';
import { FailedRun } from './run';

/** Undefined when nothing went wrong, or when the result has no steps or threads to explain it with. */
export function explainTest(test: TestResult): Cause | undefined {
  if (test.failure) return explainFailure(test.failure);
  const race = test.races[0];
  return race && explainRace(race, test.steps ?? []);
}

export function explainFailure(failure: Failure): Cause | undefined {
  if (failure.kind !== 'assertion' && failure.kind !== 'exception') return explainHang(failure);
  if (failure.steps.length === 0) return undefined;
  const run = new FailedRun(failure);
  const matches = PATTERNS.flatMap((pattern) => pattern(run) ?? []);
  const { title, wording, decisive } = matches.find((match) => match.linked) ?? matches[0] ?? explainOrder(run);
  if (run.failIndex < run.steps.length) decisive.set(run.failIndex, '');
  return { title, wording, decisive };
}

/**
 * Why a test failed or raced, in a sentence or two of plain text. Undefined when nothing went wrong,
 * and for a stress failure that only threw, since that has no steps.
 */
export function causeOf(test: TestResult): string | undefined {
  const cause = explainTest(test);
  return cause && plainText(cause.wording);
}
