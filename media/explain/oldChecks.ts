import type { Step } from '../../server/run/result';
import { isCall, looks, sameValue, type Touch } from './touches';

/** What a thread had just looked at when it was preempted, changed before it went on. */
export interface OldCheck {
  look: Touch;
  change: Touch;
  /** The thread's next write, unless it looked again before that. */
  act?: Touch;
  looksAgain: boolean;
}

/** Each costs a pass over the run, and shrinking leaves few. */
const MOST_PREEMPTIONS = 20;

/** The latest come first. */
export function oldChecksOf(steps: Step[], touches: Touch[]): OldCheck[] {
  const pauses = steps.flatMap((step, index) => (step.preempted ? index : [])).slice(-MOST_PREEMPTIONS);
  return pauses.reverse().flatMap((pausedAt) => {
    const thread = steps[pausedAt]?.thread;
    const resumedAt = steps.findIndex((step, index) => index > pausedAt && step.thread === thread);
    const look = touches.findLast((touch) => touch.thread === thread && touch.index <= pausedAt);
    if (!look || !looks(look)) return [];
    const change = touches.findLast(
      ({ index, key, writes }) => index > look.index && index < resumedAt && key === look.key && writes,
    );
    if (!change || (!isCall(look) && sameValue(look, change))) return [];
    const later = touches.filter((touch) => touch.thread === thread && touch.index > pausedAt);
    const next = later.find((touch) => touch.writes || touch.key === look.key);
    const looksAgain = later.some((touch) => touch.reads && touch.key === look.key);
    return { look, change, act: next && !(next.reads && next.key === look.key) ? next : undefined, looksAgain };
  });
}
