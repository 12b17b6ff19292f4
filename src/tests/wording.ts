// A result in a few words, for lenses, tabs and the test output. A pass never says more than what was seen.

import { counted, formatCount } from '../../media/explain/numbers';
import { cleanRunsSentence } from '../../media/explain/statistics';
import { replaySentence } from '../../media/explain/wording';
import { causeOf } from '../../media/explain/explain';
import { WORST_FIRST, type FailureKind, type TestResult, type Verdict } from '../../server/run/result';
import { shortName } from './target';

const FAILURES: Record<FailureKind, string> = {
  assertion: 'Failed',
  exception: 'Failed',
  deadlock: 'Deadlock',
  livelock: 'Livelock',
  timeout: 'Timed out',
};

export function worstVerdict(tests: TestResult[]): Verdict {
  return WORST_FIRST.find((verdict) => tests.some((test) => test.verdict === verdict)) ?? 'skipped';
}

export function summary(test: TestResult): string {
  if (test.replayed?.status === 'diverged') return 'The replay no longer fits the code';
  switch (test.verdict) {
    case 'passed':
      return test.replayed ? 'The replayed failure is gone' : `No failure in ${counted(test.runs, 'run')}`;
    case 'failed':
      return failureSummary(test);
    case 'racy':
      return test.races.length === 1
        ? `Data race on ${test.races[0]?.target}`
        : counted(test.races.length, 'data race');
    case 'inconclusive':
      return 'Inconclusive';
    case 'skipped':
      return 'Skipped';
  }
}

function failureSummary({ failure, replayed, runs, stress, sweep }: TestResult): string {
  const failures = sweep?.reduce((sum, point) => sum + point.failures, 0) ?? stress?.failures;
  if (failures) return `${formatCount(failures)} of ${counted(runs, 'run')} failed`;
  const what = FAILURES[failure?.kind ?? 'exception'];
  return replayed ? `${what} again on replay` : `${what} in run ${formatCount(runs)}`;
}

/** The sentence that goes with a summary, if there is more to say. */
export function explanation(test: TestResult): string | undefined {
  if (test.verdict !== 'passed') return test.reason ?? causeOf(test);
  return test.stress ? cleanRunsSentence(test.runs) : replaySentence(test);
}

export function groupSummary(tests: TestResult[]): string {
  if (tests.length === 1 && tests[0]) return summary(tests[0]);
  const verdict = worstVerdict(tests);
  const matching = tests.filter((test) => test.verdict === verdict).length;
  if (verdict === 'passed') {
    const skipped = tests.length - matching;
    return `No failure in ${counted(matching, 'test')}${skipped > 0 ? `, ${skipped} skipped` : ''}`;
  }
  const state = verdict === 'racy' ? 'had a data race' : verdict;
  return `${matching} of ${counted(tests.length, 'test')} ${state}`;
}

/** Without the method, whose name can be longer than a tab. */
export function panelTitle(tests: TestResult[]): string {
  const [only, other] = new Set(tests.map(({ id }) => shortName(id.replace(/#.*/, ''))));
  return `Interleave: ${only && !other ? only : counted(tests.length, 'test')}`;
}

/** True when the panel has more to say than a lens can: a failure, a race, a reason, a chart or a replay's outcome. */
export function deservesPanel(test: TestResult): boolean {
  if (test.verdict === 'skipped') return false;
  return test.verdict !== 'passed' || Boolean(test.stress ?? test.sweep ?? test.replayed);
}
