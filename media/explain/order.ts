import { type Cause, decisiveSteps } from './cause';
import { placeName } from './names';
import { code, type Phrase, phrase, thread } from './phrase';
import type { FailedRun } from './run';
import { did } from './touches';
import { describeStep } from './wording';

/** For a failure that fits no pattern: where the order was forced, and what the failing thread saw last. */
export function explainOrder(run: FailedRun): Cause {
  const { steps, failIndex, nameOf } = run;
  const failing = run.failingThread ? thread(run.failingThread) : phrase`The test`;
  if (!run.failure.omittedSteps && steps.every((step) => step.thread === steps[0]?.thread)) {
    return {
      title: 'Failure',
      wording: phrase`${failing} failed before any other thread took a step.`,
      decisive: new Map(),
    };
  }
  const pausedAt = steps.findLastIndex((step, index) => index < failIndex && step.preempted);
  const paused = steps[pausedAt];
  const since = run.leadUp.filter((touch) => touch.index > pausedAt);
  const left = run.touches.findLast((touch) => touch.index === pausedAt && touch.writes);
  const met = paused?.thread === run.failingThread ? undefined : since.find((touch) => touch.key === left?.key);
  const last = met ?? since.at(-1);
  const ending = last ? phrase`${did(last, nameOf)} and failed` : phrase`failed`;
  if (paused) {
    const place = placeName(paused);
    const stillPaused = last && steps.slice(pausedAt + 1, last.index).every((step) => step.thread !== paused.thread);
    const when = stillPaused && last.thread !== paused.thread ? 'Meanwhile' : 'Later';
    return {
      title: 'Failing order',
      wording: phrase`${thread(paused.thread)} was preempted after ${code(describeStep(paused, nameOf))}${place && ` (${place})`}. ${when} ${failing} ${ending}.`,
      decisive: decisiveSteps([pausedAt, ''], [last?.index, '']),
    };
  }
  const source =
    last && run.touches.findLast(({ index, key, writes }) => index < last.index && key === last.key && writes);
  const foreign = source?.thread === run.failingThread ? undefined : source;
  const context: Phrase = foreign ? phrase`After ${thread(foreign.thread)} ${did(foreign, nameOf)}, ` : [];
  const unforced = run.failure.preemptions === 0 ? ' This order needs no preemption.' : '';
  return {
    title: 'Failing order',
    wording: phrase`${context}${failing} ${ending}.${unforced}`,
    decisive: decisiveSteps([foreign?.index, ''], [last?.index, '']),
  };
}
