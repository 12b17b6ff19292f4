// Why a run never ended: a cycle of waits, a signal that did not arrive, or spinning.

import type { Failure, Step, StuckThread } from '../../server/run/result';
import { endsWaiting } from '../trace/calls';
import { type Cause, decisiveSteps } from './cause';
import { namerFor } from './names';
import { counted } from './numbers';
import { code, listOf, type Phrase, phrase, thread } from './phrase';
import { missedSignal, waitsOnOldCheck } from './signals';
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
    starvedPool(threads, failure.steps) ??
    missedSignal(threads, failure.steps) ??
    waitsOnOldCheck(threads, failure.steps) ?? {
      title: 'Deadlock',
      wording:
        withoutJoiners(threads).length === 1
          ? phrase`${roll(threads)}, and no thread is left that could end that wait.`
          : phrase`No thread can go on: ${roll(threads)}.`,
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

/** Each thread of a pool waits for a task that it handed to that same pool. */
function starvedPool(threads: StuckThread[], steps: Step[]): Cause | undefined {
  const testThread = steps[0]?.thread;
  const workers = withoutJoiners(threads).filter((stuck) => stuck.thread !== testThread);
  const submits = workers.map(({ thread, waitsFor }) =>
    steps.findIndex(
      (step) => step.thread === thread && step.target.endsWith('.submit') && !!waitsFor && step.value === waitsFor,
    ),
  );
  const pools = new Set(submits.map((index) => steps[index]?.object));
  const [pool] = pools;
  if (pools.size !== 1 || pool === undefined) return undefined;
  const names = listOf(workers.slice(0, MOST_THREADS_NAMED).map((stuck) => thread(stuck.thread)));
  const who = workers.length > MOST_THREADS_NAMED ? counted(workers.length, 'thread') : names;
  const decisive = lastSteps(workers, steps);
  for (const index of submits) decisive.set(index, 'queued');
  return {
    title: 'Starved pool',
    wording: phrase`${who} ${workers.length > 1 ? 'wait for tasks that they' : 'waits for a task that it'} submitted to ${code(pool)}, and no thread is free to take on more work.`,
    decisive,
  };
}

function livelock(threads: StuckThread[], steps: Step[]): Cause {
  const spinners = threads.filter((stuck) => stuck.state === 'spinning');
  const touches = touchesOf(steps);
  const look = touches.findLast((touch) => touch.thread === spinners[0]?.thread);
  const agree = spinners.every(
    (stuck) => touches.findLast((touch) => touch.thread === stuck.thread)?.key === look?.key,
  );
  if (!look || look.writes || !agree) {
    const wording = phrase`The run makes no progress: ${roll(threads)}.`;
    return { title: 'Livelock', wording, decisive: lastSteps(spinners, steps) };
  }
  const nameOf = namerFor(steps);
  const [passing, final] = touches.filter(({ key, writes }) => key === look.key && writes).slice(-2);
  const skipped =
    spinners.length === 1 &&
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
  const who =
    spinners.length === 1
      ? phrase`${thread(look.thread)} spins, and no other thread can end that: it`
      : phrase`${counted(spinners.length, 'thread')} spin on the same variable, and no other thread can end that. ${thread(look.thread)}`;
  return {
    title: 'Livelock',
    wording: phrase`${who} last ${did(look, nameOf)}.${missed}`,
    decisive: decisiveSteps(
      [skipped ? passing.index : -1, 'never seen'],
      [(final ?? passing)?.index, 'last write'],
      ...lastSteps(spinners, steps),
    ),
  };
}

/** A thread that only joins another is no news. */
function withoutJoiners(threads: StuckThread[]): StuckThread[] {
  const others = threads.filter(({ state, holds }) => state !== 'join' || holds.length > 0);
  return others.length > 0 ? others : threads;
}

function roll(threads: StuckThread[]): Phrase {
  const named = withoutJoiners(threads).slice(0, MOST_THREADS_NAMED);
  const rest = withoutJoiners(threads).length - named.length;
  const clauses = named.map((stuck) => phrase`${thread(stuck.thread)} ${stuckPhrase(stuck)}`);
  return phrase`${listOf(clauses, ', and ')}${rest ? ` (${counted(rest, 'more thread')} had not ended either)` : ''}`;
}

/** A thread's last step counts only where it shows the wait: a join that never ends leaves no step. */
function lastSteps(threads: StuckThread[], steps: Step[]): Map<number, string> {
  const lastIndexes = new Map<string, number>();
  steps.forEach((step, index) => step.op !== 'fail' && lastIndexes.set(step.thread, index));
  const notes = new Map<number, string>();
  for (const { thread, state } of threads) {
    const index = lastIndexes.get(thread) ?? -1;
    const step = steps[index];
    if (!step) continue;
    if (state === 'running' || state === 'spinning') notes.set(index, state === 'running' ? 'last step' : 'spins');
    else if (endsWaiting(step)) notes.set(index, 'stuck');
  }
  return notes;
}
