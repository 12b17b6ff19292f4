import type { Step } from '../../server/run/result';
import type { Touch } from './touches';

/** One thread touched something, others changed it, and the first thread came back to it without having waited. */
export interface Interference {
  before: Touch;
  /** The first and the last of the changes in between. */
  firstChange: Touch;
  change: Touch;
  after: Touch;
}

export function interferencesOf(touches: Touch[], steps: Step[]): Interference[] {
  const found: Interference[] = [];
  const states = new Map<string, { changes: Touch[]; visits: Map<string, { touch: Touch; changesSeen: number }> }>();
  // A thread that joins another or waits for a signal expects things to change meanwhile.
  const lastWaits = new Map<string, number>();
  let scanned = 0;
  for (const after of touches) {
    for (; scanned < after.index; scanned++) {
      const step = steps[scanned];
      if (step?.op === 'join' || step?.op === 'wait') lastWaits.set(step.thread, scanned);
    }
    let state = states.get(after.key);
    if (!state) states.set(after.key, (state = { changes: [], visits: new Map() }));
    const visit = state.visits.get(after.thread);
    const firstChange = visit && state.changes[visit.changesSeen];
    const change = state.changes.at(-1);
    if (visit && firstChange && change && visit.touch.index > (lastWaits.get(after.thread) ?? -1)) {
      found.push({ before: visit.touch, firstChange, change, after });
    }
    if (after.writes) state.changes.push(after);
    state.visits.set(after.thread, { touch: after, changesSeen: state.changes.length });
  }
  return found;
}
