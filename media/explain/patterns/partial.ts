// A thread reads while another is part of the way through its writes.

import { decisiveSteps } from '../cause';
import { code, phrase, thread } from '../phrase';
import { did, didAgain, isCall, looks, sameValue, type Touch } from '../touches';
import type { Match, Pattern } from './match';

/** How many of the failing thread's last looks may have gone into what it asserted. */
const LOOKS_ASSERTED = 4;

/** A reader comes between two writes that belong together. */
export const halfDoneUpdate: Pattern = (run) => {
  const lastWrites = new Map<string, Touch>();
  const lastLooks = new Map<string, Touch>();
  let match: Match | undefined;
  for (const second of run.touches) {
    if (isCall(second)) continue;
    if (!second.writes) {
      if (second.index < run.failIndex) lastLooks.set(second.key, second);
      continue;
    }
    const first = lastWrites.get(second.thread);
    lastWrites.set(second.thread, second);
    if (!first || first.key === second.key) continue;
    const [fresh, old] = [lastLooks.get(first.key), lastLooks.get(second.key)];
    if (!fresh || !old || fresh.thread !== old.thread || old.thread === second.thread) continue;
    if (Math.min(fresh.index, old.index) < first.index || !sameValue(fresh, first) || sameValue(old, second)) continue;
    const linked = old.thread === run.failingThread;
    if (match && !linked) continue;
    match = {
      title: 'Half-done update',
      wording: phrase`${thread(first.thread)} had written ${code(`${run.nameOf(first.step)} = ${first.step.value}`)} but not yet ${code(run.nameOf(second.step))}. In between, ${thread(old.thread)} saw that write and still ${did(old, run.nameOf)}.`,
      decisive: decisiveSteps(
        [first.index, 'first half'],
        [fresh.index, 'new'],
        [old.index, 'old'],
        [second.index, 'second half'],
      ),
      linked,
    };
  }
  return match;
};

/** Two writes that belong together come between a reader's two reads. */
export const mixedReads: Pattern = (run) => {
  const recent = run.leadUp.slice(-LOOKS_ASSERTED).filter((touch) => looks(touch) && !isCall(touch));
  for (const old of recent.filter((touch) => !run.next(touch))) {
    for (const fresh of recent.filter(({ index }) => index > old.index)) {
      const between = run.touches.filter(({ index, writes }) => writes && index > old.index && index < fresh.index);
      const [missed, seen] = [old, fresh].map(({ key }) => between.findLast((touch) => touch.key === key));
      if (!missed || seen?.thread !== missed.thread || missed.thread === old.thread || sameValue(old, missed)) continue;
      return {
        title: 'Mixed reads',
        wording: phrase`${thread(old.thread)} ${did(old, run.nameOf)} before ${thread(missed.thread)} changed both, and ${did(fresh, run.nameOf)} after. So it had one old value and one new.`,
        decisive: decisiveSteps(
          [old.index, 'old'],
          [missed.index, 'not seen'],
          [seen.index, 'seen'],
          [fresh.index, 'new'],
        ),
        linked: true,
      };
    }
  }
  return undefined;
};

export const staleRead: Pattern = (run) => {
  for (const look of run.leadUp.slice(-2).reverse()) {
    if (!looks(look) || run.next(look)) continue;
    const writes = run.touches.filter((touch) => touch.key === look.key && touch.writes);
    const change = writes.find((touch) => touch.index > look.index);
    if (!change || change.thread === look.thread || (!isCall(look) && sameValue(look, change))) continue;
    const passing = writes[writes.indexOf(change) - 1];
    if (passing?.thread === change.thread && passing.step.preempted && !isCall(passing)) {
      return {
        title: 'Half-done update',
        wording: phrase`${thread(change.thread)} ${did(passing, run.nameOf)} and was preempted before it ${didAgain(change, run.nameOf)}. In between, ${thread(look.thread)} ${didAgain(look, run.nameOf)} and failed.`,
        decisive: decisiveSteps(
          [passing.index, 'first half'],
          [look.index, 'too early'],
          [change.index, 'second half'],
        ),
        linked: true,
      };
    }
    return {
      title: 'Stale read',
      wording: phrase`${thread(look.thread)} ${did(look, run.nameOf)} before ${thread(change.thread)} ${didAgain(change, run.nameOf)}, and failed without seeing that change.`,
      decisive: decisiveSteps([look.index, 'too early'], [change.index, 'not seen']),
      linked: true,
    };
  }
  return undefined;
};

/** As `halfDoneUpdate`, when the run ends before the writer's second half. */
export const seenBeforeTheRest: Pattern = ({ steps, touches, leadUp, failIndex, nameOf }) => {
  const [fresh, old] = leadUp.slice(-2);
  if (!fresh || !old || !looks(fresh) || !looks(old) || fresh.key === old.key) return undefined;
  const first = touches.findLast(({ index, key, writes }) => index < fresh.index && key === fresh.key && writes);
  if (!first || first.thread === fresh.thread) return undefined;
  const lastStep = steps.findLast((step, index) => index < failIndex && step.thread === first.thread);
  const lastTouch = touches.findLast((touch) => touch.index < failIndex && touch.thread === first.thread);
  if (!lastStep?.preempted || lastTouch !== first) return undefined;
  const on = (touch: Touch) => (isCall(touch) ? phrase` on ${code(touch.key)}` : '');
  return {
    title: 'Half-done update',
    wording: phrase`${thread(first.thread)} ${did(first, nameOf)}${on(first)} and was preempted. Meanwhile ${thread(fresh.thread)} ${did(fresh, nameOf)}${on(fresh)}, then ${did(old, nameOf)}${on(old)}, and failed.`,
    decisive: decisiveSteps([first.index, 'first half'], [fresh.index, 'new'], [old.index, 'old']),
    linked: true,
  };
};
