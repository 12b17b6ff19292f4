import { resumedCalls } from '../trace/calls';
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
    const startAt = steps.findLastIndex(
      ({ op, target }) => op === 'start' && !steps.some((step) => step.op === 'join' && step.target === target),
    );
    const look = run.leadUp.at(-1);
    if (startAt >= 0 && look && look.index > startAt) {
      return {
        title: 'Failing order',
        wording: phrase`${failing} started ${thread(steps[startAt]?.target ?? '')} and did not join it. It ${did(look, nameOf)} and failed before that thread took a step.`,
        decisive: decisiveSteps([startAt, 'not joined'], [look.index, 'too early']),
      };
    }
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
    const midCall = [...resumedCalls(steps).values()].includes(pausedAt);
    const moment = midCall
      ? phrase`inside ${code(paused.target)}`
      : phrase`after ${code(describeStep(paused, nameOf))}`;
    return {
      title: 'Failing order',
      wording: phrase`${thread(paused.thread)} was preempted ${moment}${place && ` (${place})`}. ${when} ${failing} ${ending}.`,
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
