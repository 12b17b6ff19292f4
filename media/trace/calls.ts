import type { Step } from '../../server/run/result';

const WAITS = new Set<Step['op']>(['block', 'wait', 'park', 'sleep']);

/** Whether the thread cannot run after this step. A library call may end in a wait. */
export function endsWaiting(step: Step): boolean {
  return WAITS.has((step.inner?.at(-1) ?? step).op);
}

/**
 * A library call is split into several steps when other threads ran in the middle of it.
 * This maps the index of each later part to that of the part before.
 */
export function resumedCalls(steps: Step[]): Map<number, number> {
  const resumed = new Map<number, number>();
  const latest = new Map<string, number>();
  steps.forEach((step, index) => {
    const earlierAt = latest.get(step.thread) ?? -1;
    latest.set(step.thread, index);
    const earlier = steps[earlierAt];
    if (step.op !== 'call' || earlier?.op !== 'call' || earlierAt === index - 1 || earlier.value !== undefined) return;
    const sameCall = earlier.target === step.target && earlier.object === step.object && earlier.line === step.line;
    if (sameCall && (earlier.preempted || endsWaiting(earlier) || step.value !== undefined)) {
      resumed.set(index, earlierAt);
    }
  });
  return resumed;
}
