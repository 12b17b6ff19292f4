// Why a run never ended: a cycle of waits, a signal that did not arrive, or spinning.

import type { Failure, Step, StuckThread } from '../../server/run/result';
import { type Cause, decisiveSteps } from './cause';
import { namerFor } from './names';
import { counted } from './numbers';
import { code, listOf, type Phrase, phrase, thread } from './phrase';
import { did, touchesOf } from './touches';
import { stuckPhrase } from './wording';

const MOST_THREADS_NAMED = 3;

export function explainHang(failure: Failure): Cause | undefined {
  const threads = failure.threads ?? [];
  if (threads.length === 0) return undefined;
  const cycle = cycleOf(failure);
  if (cycle.length > 0) return waitCycle(cycle, failure.steps);
  if (failure.kind === 'livelock') return livelock(threads, failure.steps);
  if (failure.kind === 'timeout') {
    const wording = phrase`The run did not end in time. At that moment: ${roll(threads)}.`;
    return { title: 'Timeout', wording, decisive: lastSteps(threads, failure.steps) };
  }
  return (
    missedSignal(threads, failure.steps) ?? {
      title: 'Deadlock',
      wording: phrase`No thread can go on: ${roll(threads)}.`,
      decisive: lastSteps(threads, failure.steps),
    }
  );
}

/** The threads of the failure's cycle, in its order. Empty when there is none. */
export function cycleOf({ cycle = [], threads = [] }: Failure): StuckThread[] {
  const members = cycle.flatMap((name) => threads.find((stuck) => stuck.thread === name) ?? []);
  return members.length === cycle.length ? members : [];
}

function waitCycle(cycle: StuckThread[], steps: Step[]): Cause {
  const decisive = lastSteps(cycle, steps);
  const clauses = cycle.map((stuck, position) => {
    const wanted = cycle.at(position - 1);
    const held = wanted?.state === 'join' ? undefined : wanted?.waitsFor;
    const takes = (step: Step) => (step.op === 'lock' || step.op === 'init') && step.target === held;
    const takenAt = steps.findLastIndex(
      (step, index) => step.thread === stuck.thread && takes(step) && !decisive.has(index),
    );
    if (takenAt >= 0) decisive.set(takenAt, 'holds');
    const waiting = stuckPhrase({ ...stuck, holds: [] });
    if (!held) return phrase`${thread(stuck.thread)} ${waiting}`;
    const holding = wanted?.state === 'class-init' ? 'is initialising' : 'holds';
    return phrase`${thread(stuck.thread)} ${holding} ${code(held)} and ${waiting}`;
  });
  const ending = ['It waits for itself', 'Neither can go on'][cycle.length - 1] ?? 'None of them can go on';
  const wording =
    cycle.length > MOST_THREADS_NAMED
      ? phrase`${counted(cycle.length, 'thread')} wait in a ring, each for the next: ${clauses[0] ?? ''}, and so on round. ${ending}.`
      : phrase`${listOf(clauses, ', while ')}. ${ending}.`;
  return { title: 'Deadlock', wording, decisive };
}

function missedSignal(threads: StuckThread[], steps: Step[]): Cause | undefined {
  for (const { thread: waiter, state, waitsFor } of threads) {
    if (state !== 'signal' || !waitsFor) continue;
    const waitAt = steps.findLastIndex((step) => step.op === 'wait' && step.thread === waiter);
    const notifyAt = steps.findLastIndex((step) => step.op === 'notify' && step.target === waitsFor);
    const notify = steps[notifyAt];
    if (waitAt < 0 || !notify || notify.thread === waiter) continue;
    if (notifyAt < waitAt && notify.value === undefined) {
      return {
        title: 'Lost signal',
        wording: phrase`${thread(notify.thread)} signalled ${code(waitsFor)} before ${thread(waiter)} began to wait, so the signal woke nobody. No other signal follows, and ${thread(waiter)} waits for ever.`,
        decisive: decisiveSteps([notifyAt, 'too early'], [waitAt, 'never woken']),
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

function livelock(threads: StuckThread[], steps: Step[]): Cause {
  const spinners = threads.filter((stuck) => stuck.state === 'spinning');
  const touches = touchesOf(steps);
  const look = touches.findLast((touch) => touch.thread === spinners[0]?.thread);
  if (spinners.length !== 1 || !look || look.writes) {
    const wording = phrase`The run makes no progress: ${roll(threads)}.`;
    return { title: 'Livelock', wording, decisive: lastSteps(spinners, steps) };
  }
  const nameOf = namerFor(steps);
  const [passing, final] = touches.filter(({ key, writes }) => key === look.key && writes).slice(-2);
  const skipped =
    passing?.step.op !== 'call' &&
    passing?.step.value !== undefined &&
    final?.step.value === look.step.value &&
    passing.thread !== look.thread &&
    !touches.some(
      ({ thread, key, step }) => thread === look.thread && key === look.key && step.value === passing.step.value,
    );
  const missed = skipped
    ? phrase` It never saw the ${code(passing.step.value ?? '')} that ${thread(passing.thread)} wrote before that.`
    : '';
  return {
    title: 'Livelock',
    wording: phrase`${thread(look.thread)} spins, and no other thread can end that: it last ${did(look, nameOf)}.${missed}`,
    decisive: decisiveSteps(
      [skipped ? passing.index : -1, 'never seen'],
      [(final ?? passing)?.index, ''],
      [look.index, 'spins'],
    ),
  };
}

/** A thread that only joins the others is rarely the news, so it comes last. */
function byInterest(threads: StuckThread[]): StuckThread[] {
  return threads.toSorted((a, b) => Number(a.state === 'join') - Number(b.state === 'join'));
}

function roll(threads: StuckThread[]): Phrase {
  const named = byInterest(threads).slice(0, MOST_THREADS_NAMED);
  const rest = threads.length - named.length;
  const clauses = named.map((stuck) => phrase`${thread(stuck.thread)} ${stuckPhrase(stuck)}`);
  return phrase`${listOf(clauses, ', and ')}${rest ? ` (${counted(rest, 'more thread')} had not ended either)` : ''}`;
}

function lastSteps(threads: StuckThread[], steps: Step[]): Map<number, string> {
  const lastIndexes = new Map<string, number>();
  steps.forEach((step, index) => step.op !== 'fail' && lastIndexes.set(step.thread, index));
  const note = ({ state }: StuckThread) =>
    state === 'running' ? 'last step' : state === 'spinning' ? 'spins' : 'stuck';
  return decisiveSteps(
    ...threads.map((stuck): [number | undefined, string] => [lastIndexes.get(stuck.thread), note(stuck)]),
  );
}
