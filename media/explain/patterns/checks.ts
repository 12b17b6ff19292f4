// A thread goes by something that it saw, and that no longer holds.

import { decisiveSteps } from '../cause';
import { lockRemark } from '../locking';
import { oldChecksOf } from '../oldChecks';
import { phrase, thread } from '../phrase';
import { closes, did, didAgain, isCall, looks, overwrites, sameValue, type Touch } from '../touches';
import { isCheck, type Pattern, pick } from './match';

/** Calls that make their own check, atomically, so that an earlier one is only a short cut. */
const checksForItself = ({ step }: Touch) => /\.(putIfAbsent|addIfAbsent|compute\w*|merge)$/.test(step.target);

export const useAfterClose: Pattern = (run) => {
  const close = run.touches.findLast((touch) => touch.index < run.failIndex && closes(touch));
  const user = run.failingThread;
  if (!close || !user || close.thread === user) return undefined;
  const sameThing = ({ key, step }: Touch) => key === close.key || (!!step.object && step.object === close.step.object);
  const use = run.leadUp.slice(-2).find((touch) => touch.index > close.index && sameThing(touch));
  if (!use) return undefined;
  const check =
    run.leadUp.findLast((touch) => touch.index < close.index && touch.key === close.key && looks(touch)) ??
    oldChecksOf(run.steps, run.touches).find(({ look }) => look.thread === user && look.index < close.index)?.look;
  const closing = phrase`${thread(close.thread)} ${did(close, run.nameOf)}`;
  const opening = check ? phrase`${thread(user)} ${did(check, run.nameOf)}, but then ${closing}` : closing;
  return {
    title: 'Use after close',
    wording: phrase`${opening}. After that ${thread(user)} ${did(use, run.nameOf)} and failed.`,
    decisive: decisiveSteps([check?.index, 'check'], [close.index, 'closes'], [use.index, 'too late']),
    linked: true,
  };
};

/** Two threads pass the same check before either acts on it. */
export const bothPassCheck: Pattern = (run) => {
  const found = pick(run, ({ before, change, after }) => {
    const other = run.previous(change);
    if (!other || !looks(before) || !looks(other) || !overwrites(after) || !isCheck(before) || checksForItself(after))
      return false;
    return before.step.value !== undefined && sameValue(before, other) && before.step.target === other.step.target;
  });
  if (!found) return undefined;
  const { before, change, after, linked } = found;
  if (isCall(before) && /^-?\d/.test(before.step.value ?? '') && /\.(put|set)$/.test(after.step.target)) {
    return {
      title: 'Lost update',
      wording: phrase`${thread(change.thread)} and ${thread(after.thread)} both ${did(before, run.nameOf)}. ${thread(change.thread)} ${didAgain(change, run.nameOf)}, and then ${thread(after.thread)} ${didAgain(after, run.nameOf)} without having seen that change.${lockRemark(run.steps, found)}`,
      decisive: decisiveSteps(
        [before.index, 'goes stale'],
        [run.previous(change)?.index, 'same value'],
        [change.index, 'lost'],
        [after.index, 'overwrites'],
      ),
      linked,
    };
  }
  return {
    title: 'Check, then act',
    wording: phrase`${thread(change.thread)} and ${thread(after.thread)} both ${did(before, run.nameOf)} before either had acted on it. So ${thread(change.thread)} ${didAgain(change, run.nameOf)}, and then ${thread(after.thread)} ${didAgain(after, run.nameOf)}${isCall(after) || sameValue(change, after) ? ' too' : ' over it'}.${lockRemark(run.steps, found)}`,
    decisive: decisiveSteps(
      [before.index, 'check'],
      [run.previous(change)?.index, 'check'],
      [change.index, 'acts'],
      [after.index, 'acts too'],
    ),
    linked,
  };
};

/** A thread looks, the value changes, and the thread goes on as if it had not. */
export const checkGoneStale: Pattern = (run) => {
  const act = (after: Touch) => {
    if (after.writes) return (after.reads || isCall(after)) && !checksForItself(after) ? after : undefined;
    const next = run.next(after);
    const atOnce = next && overwrites(next) && next.step.line === after.step.line;
    return atOnce ? next : undefined;
  };
  const found = pick(run, ({ before, change, after }) => {
    if (!looks(before) || (before.step.repeats ?? 1) > 1 || (!isCall(before) && sameValue(before, change)))
      return false;
    return act(after) !== undefined || (run.isJustBeforeFailure(after) && !checksForItself(after));
  });
  if (!found) return undefined;
  const { before, change, after, linked } = found;
  const acted = act(after) ?? after;
  const failed = run.isJustBeforeFailure(acted);
  const checked = acted.writes || isCheck(before) || isCheck(after);
  return {
    title: checked ? 'Check, then act' : 'Changed in between',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)}, but then ${thread(change.thread)} ${didAgain(change, run.nameOf)}. ${thread(acted.thread)} went on${failed ? ',' : ' and'} ${didAgain(acted, run.nameOf)}${failed ? ' and failed' : ''}.${lockRemark(run.steps, found)}`,
    decisive: decisiveSteps(
      [before.index, checked ? 'check' : ''],
      [change.index, 'changes it'],
      [acted.index, acted.writes ? 'acts' : 'reads again'],
    ),
    linked,
  };
};

/** A wait under `if`: between the signal and the waking, a third thread takes what the signal was about. */
export const wakesWithoutChecking: Pattern = (run) => {
  const { steps, failIndex, failingThread, leadUp, nameOf } = run;
  const lastOwn = (op: string, before: number) =>
    steps.findLastIndex((step, index) => index < before && step.op === op && step.thread === failingThread);
  const wakeAt = lastOwn('wake', failIndex);
  const waitAt = lastOwn('wait', wakeAt);
  const check = leadUp.findLast((touch) => touch.index < waitAt);
  const act = leadUp.find((touch) => touch.index > wakeAt);
  if (!check || !act || !looks(check) || act.key !== check.key || !act.writes || !run.isJustBeforeFailure(act))
    return undefined;
  const signalAt = steps.findLastIndex(
    (step, index) => index < wakeAt && step.op === 'notify' && step.target === steps[wakeAt]?.target,
  );
  const change = run.touches.findLast(({ index, key, writes }) => index < wakeAt && key === check.key && writes);
  if (!change || signalAt < waitAt || change.index < signalAt) return undefined;
  return {
    title: 'Check, then act',
    wording: phrase`${thread(act.thread)} was signalled, but ${thread(change.thread)} got there first and ${did(change, nameOf)}. ${thread(act.thread)} then ${did(act, nameOf)} without checking again, and failed.`,
    decisive: decisiveSteps(
      [check.index, 'only check'],
      [signalAt, ''],
      [change.index, 'comes first'],
      [wakeAt, ''],
      [act.index, 'acts'],
    ),
    linked: true,
  };
};

/** The check is on one variable and the act on another, so nothing ties it to the failure but the preemption. */
export const actsOnOldCheck: Pattern = ({ steps, touches, failIndex, nameOf }) => {
  for (const { look, change, act } of oldChecksOf(steps, touches)) {
    if (!act || act.index > failIndex) continue;
    return {
      title: 'Check, then act',
      wording: phrase`${thread(look.thread)} ${did(look, nameOf)}, but then ${thread(change.thread)} ${didAgain(change, nameOf)}. ${thread(look.thread)} went on without looking again, and ${did(act, nameOf)}.`,
      decisive: decisiveSteps([look.index, 'check'], [change.index, 'changes it'], [act.index, 'acts']),
      linked: false,
    };
  }
  return undefined;
};
