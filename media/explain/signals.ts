// Why a waiting thread is never woken.

import type { Step, StuckThread } from '../../server/run/result';
import { type Cause, decisiveSteps } from './cause';
import { namerFor } from './names';
import { type OldCheck, oldChecksOf } from './oldChecks';
import { code, phrase, thread } from './phrase';
import { did, didAgain, touchesOf } from './touches';
import { stuckPhrase } from './wording';

export function missedSignal(threads: StuckThread[], steps: Step[]): Cause | undefined {
  for (const { thread: waiter, state, waitsFor } of threads) {
    if (state !== 'signal' || !waitsFor) continue;
    const waitAt = steps.findLastIndex((step) => step.op === 'wait' && step.thread === waiter);
    const notifyAt = steps.findLastIndex((step) => step.op === 'notify' && step.target === waitsFor);
    const notify = steps[notifyAt];
    if (waitAt < 0 || !notify || notify.thread === waiter) continue;
    if (notifyAt < waitAt && notify.value === undefined) {
      const { look, change } = unseenChange(waiter, steps) ?? {};
      const nameOf = namerFor(steps);
      const opening =
        look && change?.thread === notify.thread && change.index < notifyAt
          ? phrase`${thread(waiter)} ${did(look, nameOf)}, but ${thread(notify.thread)} ${didAgain(change, nameOf)} and`
          : thread(notify.thread);
      return {
        title: 'Lost signal',
        wording: phrase`${opening} signalled ${code(waitsFor)} before ${thread(waiter)} began to wait, so the signal woke nobody. No other signal follows, and ${thread(waiter)} waits for ever.`,
        decisive: decisiveSteps(
          [look?.index, 'check'],
          [change?.index, 'changes it'],
          [notifyAt, 'too early'],
          [waitAt, 'never woken'],
        ),
      };
    }
    if (notifyAt > waitAt && notify.value !== undefined && !notify.value.split(', ').includes(waiter)) {
      const backAt = steps.findLastIndex((step) => step.op === 'wait' && step.thread === notify.value);
      const wentBack = backAt > notifyAt;
      return {
        title: 'Lost signal',
        wording: phrase`The last signal on ${code(waitsFor)}, from ${thread(notify.thread)}, woke only ${thread(notify.value)}${wentBack ? ', which went back to waiting' : ''}. ${thread(waiter)} was waiting too, and is never woken.`,
        decisive: decisiveSteps(
          [waitAt, 'never woken'],
          [notifyAt, 'wakes another'],
          [wentBack ? backAt : -1, 'waits again'],
        ),
      };
    }
  }
  return undefined;
}

/** A thread decides to wait, and its reason is gone by the time that it does. */
export function waitsOnOldCheck(threads: StuckThread[], steps: Step[]): Cause | undefined {
  for (const stuck of threads.filter(({ state }) => state === 'park' || state === 'signal')) {
    const found = unseenChange(stuck.thread, steps);
    if (!found) continue;
    const { look, change } = found;
    const nameOf = namerFor(steps);
    const waitAt = steps.findLastIndex((step) => step.thread === stuck.thread);
    return {
      title: 'Lost signal',
      wording: phrase`${thread(stuck.thread)} ${did(look, nameOf)}, but then ${thread(change.thread)} ${didAgain(change, nameOf)}. ${thread(stuck.thread)} did not look again, and now ${stuckPhrase(stuck)} with nobody left to wake it.`,
      decisive: decisiveSteps([look.index, 'check'], [change.index, 'changes it'], [waitAt, 'never woken']),
    };
  }
  return undefined;
}

function unseenChange(waiter: string, steps: Step[]): OldCheck | undefined {
  return oldChecksOf(steps, touchesOf(steps)).find(({ look, looksAgain }) => look.thread === waiter && !looksAgain);
}
