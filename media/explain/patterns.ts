// The classic ways in which two threads get in each other's way, each recognised from the steps alone.

import { type Cause, decisiveSteps } from './cause';
import { code, phrase, thread } from './phrase';
import type { FailedRun } from './run';
import { closes, did, didAgain, type Interference, interferencesOf, type Touch, touchOf } from './touches';

export interface Match extends Cause {
  /** True when the steps show how it led to the failure. */
  linked: boolean;
}

type Pattern = (run: FailedRun) => Match | undefined;

const looks = (touch: Touch) => touch.reads && !touch.writes;
const overwrites = (touch: Touch) => touch.writes && !touch.reads;
const isCall = (touch: Touch) => touch.step.op === 'call';
const sameValue = (a: Touch, b: Touch) => a.step.value === b.step.value;
const isCheck = (touch: Touch) => isCall(touch) || /^(null|true|false)$/.test(touch.step.value ?? '');

/** The first interference of a kind that reaches the failure, or else the first of that kind. */
function pick(run: FailedRun, fits: (one: Interference) => boolean): (Interference & { linked: boolean }) | undefined {
  const fitting = run.interferences.filter(fits);
  const linked = fitting.find((one) => run.reachesFailure(one.after));
  const chosen = linked ?? fitting[0];
  return chosen && { ...chosen, linked: chosen === linked };
}

const useAfterClose: Pattern = (run) => {
  const close = run.touches.findLast((touch) => touch.index < run.failIndex && closes(touch));
  const user = run.failingThread;
  if (!close || !user || close.thread === user) return undefined;
  const sameThing = ({ key, step }: Touch) => key === close.key || (!!step.object && step.object === close.step.object);
  const use = run.leadUp.slice(-2).find((touch) => touch.index > close.index && sameThing(touch));
  if (!use) return undefined;
  const check = run.leadUp.findLast((touch) => touch.index < close.index && touch.key === close.key && looks(touch));
  const closing = phrase`${thread(close.thread)} ${did(close, run.nameOf)}`;
  const opening = check ? phrase`${thread(user)} ${did(check, run.nameOf)}, but then ${closing}` : closing;
  return {
    title: 'Use after close',
    wording: phrase`${opening}. After that ${thread(user)} ${did(use, run.nameOf)} and failed.`,
    decisive: decisiveSteps([check?.index, 'check'], [close.index, 'closes'], [use.index, 'too late']),
    linked: true,
  };
};

const changedAndBack: Pattern = (run) => {
  const found = pick(
    run,
    ({ before, firstChange, change, after }) =>
      looks(before) && after.step.op === 'update' && sameValue(before, change) && !sameValue(before, firstChange),
  );
  if (!found) return undefined;
  const { before, firstChange, change, after, linked } = found;
  const restorer = change.thread === firstChange.thread ? '' : phrase`${thread(change.thread)} changed it `;
  return {
    title: 'Changed and changed back',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)}. ${thread(firstChange.thread)} changed it to ${code(firstChange.step.value ?? '?')} and ${restorer}back, so it looked untouched when ${thread(after.thread)} updated it.`,
    decisive: decisiveSteps(
      [before.index, 'first look'],
      [firstChange.index, 'changed'],
      [change.index, 'changed back'],
      [after.index, 'unaware'],
    ),
    linked,
  };
};

/** Two threads pass the same check before either acts on it. */
const bothPassCheck: Pattern = (run) => {
  const found = pick(run, ({ before, change, after }) => {
    const other = run.previous(change);
    if (!other || !looks(before) || !looks(other) || !overwrites(after) || !isCheck(before)) return false;
    return before.step.value !== undefined && sameValue(before, other) && before.step.target === other.step.target;
  });
  if (!found) return undefined;
  const { before, change, after, linked } = found;
  return {
    title: 'Check, then act',
    wording: phrase`${thread(change.thread)} and ${thread(after.thread)} both ${did(before, run.nameOf)} before either had acted on it. So ${thread(change.thread)} ${didAgain(change, run.nameOf)}, and then ${thread(after.thread)} ${didAgain(after, run.nameOf)}${isCall(after) || sameValue(change, after) ? ' too' : ' over it'}.`,
    decisive: decisiveSteps(
      [before.index, 'check'],
      [run.previous(change)?.index, 'check'],
      [change.index, 'acts'],
      [after.index, 'acts too'],
    ),
    linked,
  };
};

function losesUpdate({ before, change, after }: Interference): boolean {
  if (!looks(before) || !overwrites(after) || isCall(after) || sameValue(before, change)) return false;
  // Two threads that raise the same flag lose nothing, while two that count to the same number do.
  return !sameValue(change, after) || /^-?\d/.test(after.step.value ?? '');
}

const lostUpdate: Pattern = (run) => {
  const found = pick(run, losesUpdate);
  if (!found) return undefined;
  const { before, change, after, linked } = found;
  return {
    title: 'Lost update',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)} before ${thread(change.thread)} ${didAgain(change, run.nameOf)}, and then ${didAgain(after, run.nameOf)} over it, so one update was lost.`,
    decisive: decisiveSteps([before.index, 'goes stale'], [change.index, 'lost'], [after.index, 'overwrites']),
    linked,
  };
};

/** A thread is switched out inside a library call, and another one enters the same object. */
const overlappingCalls: Pattern = ({ steps, failIndex, nameOf }) => {
  const open = new Map<string, { index: number; intruder?: number }>();
  for (const [index, step] of steps.slice(0, failIndex).entries()) {
    const own = open.get(step.thread);
    open.delete(step.thread);
    if (step.op !== 'call' || !step.object) continue;
    const [first, intruder] = [steps[own?.index ?? -1], steps[own?.intruder ?? -1]];
    if (own && first && intruder && first.target === step.target && first.object === step.object) {
      const inside = steps
        .slice(own.index, index + 1)
        .flatMap((call, offset) => (call.inner ?? []).flatMap((inner) => touchOf(inner, offset) ?? []));
      const lost = interferencesOf(inside, []).find(losesUpdate);
      const damage = lost ? phrase` Its write of ${code(nameOf(lost.change.step))} was then overwritten.` : '';
      return {
        title: 'Overlapping calls',
        wording: phrase`${thread(intruder.thread)} called ${code(intruder.target)} while ${thread(step.thread)} was in the middle of ${code(step.target)} on the same object.${lost?.change.thread === intruder.thread ? damage : ''}`,
        decisive: decisiveSteps([own.index, 'begins'], [own.intruder, 'cuts in'], [index, 'goes on']),
        linked: lost !== undefined,
      };
    }
    for (const call of open.values()) if (steps[call.index]?.object === step.object) call.intruder ??= index;
    if (step.preempted && step.inner?.length && step.value === undefined) open.set(step.thread, { index });
  }
  return undefined;
};

/** A thread looks, the value changes, and the thread goes on as if it had not. */
const checkGoneStale: Pattern = (run) => {
  const act = (after: Touch) => {
    if (after.writes) return after.reads || isCall(after) ? after : undefined;
    const next = run.next(after);
    const atOnce = next && overwrites(next) && next.step.line === after.step.line;
    return atOnce ? next : undefined;
  };
  const found = pick(run, ({ before, change, after }) => {
    if (!looks(before) || (before.step.repeats ?? 1) > 1 || (!isCall(before) && sameValue(before, change)))
      return false;
    return act(after) !== undefined || run.isJustBeforeFailure(after);
  });
  if (!found) return undefined;
  const { before, change, after, linked } = found;
  const acted = act(after) ?? after;
  return {
    title: 'Check, then act',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)}, but ${thread(change.thread)} ${didAgain(change, run.nameOf)} before it went on. ${thread(acted.thread)} then ${didAgain(acted, run.nameOf)}${run.isJustBeforeFailure(acted) ? ' and failed' : ''}.`,
    decisive: decisiveSteps([before.index, 'check'], [change.index, 'changes it'], [acted.index, 'acts']),
    linked,
  };
};

const overwrittenBeforeReadBack: Pattern = (run) => {
  const found = run.interferences.findLast(
    ({ before, after }) => before.writes && looks(after) && !sameValue(before, after) && run.isJustBeforeFailure(after),
  );
  if (!found) return undefined;
  const { before, change, after } = found;
  return {
    title: 'Failing order',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)}, but ${thread(change.thread)} ${didAgain(change, run.nameOf)} before it looked again. ${thread(after.thread)} then ${didAgain(after, run.nameOf)} and failed.`,
    decisive: decisiveSteps([before.index, ''], [change.index, 'changes it'], [after.index, 'reads back']),
    linked: true,
  };
};

/** A reader comes between two writes that belong together. */
const halfDoneUpdate: Pattern = (run) => {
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

const staleRead: Pattern = (run) => {
  for (const look of run.leadUp.slice(-2).reverse()) {
    if (!looks(look) || run.next(look)) continue;
    const change = run.touches.find((touch) => touch.index > look.index && touch.key === look.key && touch.writes);
    if (!change || change.thread === look.thread || (!isCall(look) && sameValue(look, change))) continue;
    return {
      title: 'Stale read',
      wording: phrase`${thread(look.thread)} ${did(look, run.nameOf)} before ${thread(change.thread)} ${didAgain(change, run.nameOf)}, and failed without seeing that change.`,
      decisive: decisiveSteps([look.index, 'too early'], [change.index, 'not seen']),
      linked: true,
    };
  }
  return undefined;
};

/** The more specific come first. */
export const PATTERNS = [
  useAfterClose,
  changedAndBack,
  bothPassCheck,
  lostUpdate,
  overlappingCalls,
  checkGoneStale,
  halfDoneUpdate,
  overwrittenBeforeReadBack,
  staleRead,
];
