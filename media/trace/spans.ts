import type { Step } from '../../server/run/result';
import { endsWaiting } from './calls';

/** A stretch of the run in which a thread holds a lock or cannot run. */
export interface Span {
  kind: 'held' | 'waiting';
  thread: string;
  target: string;
  /** Step indexes. `from` is -1 when it began before the first step, and `to` is the step count when it never ends. */
  from: number;
  to: number;
  /** How many other locks the thread held when it took this one. */
  depth: number;
}

interface Hold {
  span: Span;
  entries: number;
}

export function spansOf(steps: Step[]): Span[] {
  const spans: Span[] = [];
  const everHeld = new Set<string>();
  const threads = new Map<string, { holds: Map<string, Hold>; givenUp?: Hold; waiting?: Span }>();
  const open = (kind: Span['kind'], { thread, target }: Step, from: number, depth = 0) => {
    const span = { kind, thread, target, from, to: steps.length, depth };
    spans.push(span);
    if (kind === 'held') everHeld.add(target);
    return span;
  };
  steps.forEach((step, index) => {
    let state = threads.get(step.thread);
    if (!state) threads.set(step.thread, (state = { holds: new Map() }));
    if (state.waiting && step.op !== 'fail') state.waiting.to = index;
    state.waiting = endsWaiting(step) ? open('waiting', step, index) : undefined;

    const { holds, givenUp } = state;
    const hold = holds.get(step.target);
    const times = step.repeats ?? 1;
    if (step.op === 'lock') {
      if (hold) hold.entries += times;
      else holds.set(step.target, { span: open('held', step, index, holds.size), entries: times });
    } else if (step.op === 'unlock' && !hold) {
      if (!everHeld.has(step.target)) open('held', step, -1).to = index;
    } else if (hold && (step.op === 'wait' || (step.op === 'unlock' && (hold.entries -= times) <= 0))) {
      hold.span.to = index;
      holds.delete(step.target);
      if (step.op === 'wait') state.givenUp = hold;
    } else if (step.op === 'wake' && givenUp?.span.target === step.target) {
      holds.set(step.target, { span: open('held', step, index, holds.size), entries: givenUp.entries });
      state.givenUp = undefined;
    }
  });
  return spans;
}
