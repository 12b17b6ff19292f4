// One thread's write undoes another's.

import { decisiveSteps } from '../cause';
import { lockRemark } from '../locking';
import { code, phrase, thread } from '../phrase';
import { did, didAgain, isCall, looks, overwrites, sameValue } from '../touches';
import { type Interference } from '../interferences';
import { type Pattern, pick } from './match';

export const changedAndBack: Pattern = (run) => {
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

export function losesUpdate({ before, change, after }: Interference): boolean {
  if (!looks(before) || !overwrites(after) || isCall(after) || sameValue(before, change)) return false;
  // Two threads that raise the same flag lose nothing, while two that count to the same number do.
  return !sameValue(change, after) || /^-?\d/.test(after.step.value ?? '');
}

export const lostUpdate: Pattern = (run) => {
  const found = pick(run, losesUpdate);
  if (!found) return undefined;
  const { before, firstChange, change, after, linked } = found;
  const basis = run.previous(change);
  const otherRead = basis && looks(basis) && overwrites(change) ? basis : undefined;
  const loss = firstChange === change && (change.step.repeats ?? 1) === 1 ? 'one update was' : 'several updates were';
  return {
    title: 'Lost update',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)} before ${thread(change.thread)} ${didAgain(change, run.nameOf)}. ${thread(after.thread)} then ${didAgain(after, run.nameOf)} over it, so ${loss} lost.${lockRemark(run.steps, found)}`,
    decisive: decisiveSteps(
      [before.index, 'goes stale'],
      [otherRead?.index, otherRead && sameValue(otherRead, before) ? 'same value' : ''],
      [change.index, 'lost'],
      [after.index, 'overwrites'],
    ),
    linked,
  };
};

export const overwrittenBeforeReadBack: Pattern = (run) => {
  const found = run.interferences.findLast(
    ({ before, after }) => before.writes && looks(after) && !sameValue(before, after) && run.isJustBeforeFailure(after),
  );
  if (!found) return undefined;
  const { before, change, after } = found;
  return {
    title: 'Changed in between',
    wording: phrase`${thread(before.thread)} ${did(before, run.nameOf)}, but then ${thread(change.thread)} ${didAgain(change, run.nameOf)}. So ${thread(after.thread)} ${didAgain(after, run.nameOf)} back, and failed.`,
    decisive: decisiveSteps([before.index, ''], [change.index, 'changes it'], [after.index, 'reads back']),
    linked: true,
  };
};
