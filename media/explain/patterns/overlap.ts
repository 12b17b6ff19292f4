// Two threads use one object of a library at the same time.

import type { Step } from '../../../server/run/result';
import { resumedCalls } from '../../trace/calls';
import { decisiveSteps } from '../cause';
import { code, listOf, phrase, thread } from '../phrase';
import { touchOf } from '../touches';
import { interferencesOf } from '../interferences';
import type { Match, Pattern } from './match';
import { losesUpdate } from './overwrites';

const MOST_FIELDS_NAMED = 3;

/** These classes are made for overlapping calls. */
const isConcurrent = (call: Step) => call.inner?.some(({ className }) => className?.startsWith('java.util.concurrent'));

/** A thread is switched out inside a library call, and another one enters the same object. */
export const overlappingCalls: Pattern = ({ steps, failIndex, nameOf }) => {
  const resumed = new Map([...resumedCalls(steps)].map(([later, earlier]) => [earlier, later]));
  let unlinked: Match | undefined;
  for (const [beginsAt, call] of steps.slice(0, failIndex).entries()) {
    if (call.op !== 'call' || !call.object || !call.preempted || isConcurrent(call)) continue;
    const resumesAt = resumed.get(beginsAt);
    const window = steps.slice(beginsAt, (resumesAt ?? failIndex) + 1);
    const enters = (step: Step) => step.op === 'call' && step.object === call.object && step.thread !== call.thread;
    // Without a later part, only the intruder's own failure shows that the call was not over.
    const offset = resumesAt === undefined ? window.length - 2 : window.findIndex(enters);
    const intruder = window[offset];
    if (!intruder || !enters(intruder)) continue;
    const intruderFailed = beginsAt + offset === failIndex - 1 && steps[failIndex]?.thread === intruder.thread;
    if (resumesAt === undefined && (call.value !== undefined || !intruderFailed)) continue;

    const inside = window.flatMap((step, index) => (step.inner ?? []).flatMap((inner) => touchOf(inner, index) ?? []));
    const lost = interferencesOf(inside, []).filter(
      (one) => losesUpdate(one) && one.change.thread === intruder.thread && one.after.thread === call.thread,
    );
    const fields = [...new Set(lost.map(({ change }) => nameOf(change.step)))].slice(0, MOST_FIELDS_NAMED);
    const races = window.some((step) => step.object === call.object && (step.racesWith ?? -1) >= beginsAt);
    const damage = fields.length
      ? phrase` ${thread(call.thread)} then overwrote what that call had stored in ${listOf(fields.map(code))}.`
      : races
        ? ' Nothing kept the two calls apart, and they raced on its fields.'
        : '';
    const match: Match = {
      title: 'Overlapping calls',
      wording: phrase`${thread(intruder.thread)} called ${code(intruder.target)} on ${code(call.object)} while ${thread(call.thread)} was in the middle of ${intruder.target === call.target ? 'the same method' : code(call.target)}.${damage}`,
      decisive: decisiveSteps([beginsAt, 'begins'], [beginsAt + offset, 'cuts in'], [resumesAt, 'goes on']),
      linked: lost.length > 0 || races || intruderFailed,
    };
    if (match.linked) return match;
    unlinked ??= match;
  }
  return unlinked;
};

/** The collection's own count of changes tells which call it was, whatever that is named. */
export const changedWhileIterating: Pattern = ({ steps, failIndex, failingThread }) => {
  if (!failingThread || !steps[failIndex]?.target.endsWith('ConcurrentModificationException')) return undefined;
  const counter = (step: Step | undefined, op: Step['op']) =>
    step?.inner?.findLast((inner) => inner.op === op && inner.target.endsWith('.modCount'));
  const noticedAt = steps.findLastIndex((step, index) => index < failIndex && step.thread === failingThread);
  const collection = counter(steps[noticedAt], 'read')?.object;
  if (collection === undefined) return undefined;
  const lastBefore = (end: number, op: Step['op'], fits: (step: Step) => boolean) =>
    steps.findLastIndex((step, index) => index < end && counter(step, op)?.object === collection && fits(step));
  const changeAt = lastBefore(noticedAt, 'write', () => true);
  const change = steps[changeAt];
  if (!change || change.thread === failingThread) return undefined;
  const iteratingAt = lastBefore(changeAt, 'read', (step) => step.thread === failingThread);
  return {
    title: 'Changed while iterating',
    wording: phrase`${thread(change.thread)} called ${code(change.target)} on ${code(change.object ?? collection)} while ${thread(failingThread)} was iterating over it. The iteration noticed the change and failed.`,
    decisive: decisiveSteps([iteratingAt, 'iterates'], [changeAt, 'changes it'], [noticedAt, 'notices']),
    linked: true,
  };
};
