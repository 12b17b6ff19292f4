// The textual parts of a failure: its message, stacks, thread dump and races.

import type { Access, Failure, Frame, Race, StuckThread } from '../../server/run/result';
import { frameName, placeName } from '../explain/names';
import { counted } from '../explain/numbers';
import { accessPhrase, failureMessage, stuckPhrase } from '../explain/wording';
import type { Context } from './context';
import { type Child, classes, h } from './dom';

const LEAST_FRAMES_TO_FOLD = 3;

export function foldout(title: string, content: Child, open = false): HTMLElement {
  return h('details', { class: 'foldout', open }, h('summary', {}, title), content);
}

export function failureMessageBlock(failure: Failure): HTMLElement {
  const { expected, actual, message } = failure;
  const unsaid =
    expected !== undefined && actual !== undefined && !(message.includes(expected) && message.includes(actual));
  const comparison = unsaid ? `\nexpected: ${expected}\n  actual: ${actual}` : '';
  return h('pre', { class: 'message', tabindex: 0 }, failureMessage(failure), comparison);
}

/** Runs of frames from libraries are folded, so that the project's own stand out. */
export function stackList(stack: Frame[], context: Context): HTMLElement {
  const runs: Frame[][] = [];
  for (const frame of stack) {
    const run = runs.at(-1);
    if (run && !run[0]?.project === !frame.project) run.push(frame);
    else runs.push([frame]);
  }
  const line = (frame: Frame) =>
    h('div', { class: classes('frame', frame.project && 'project') }, context.link(frame, frameName(frame)));
  const folds = (run: Frame[]) => runs.length > 1 && !run[0]?.project && run.length >= LEAST_FRAMES_TO_FOLD;
  return h(
    'div',
    { class: 'stack' },
    runs.map((run) =>
      folds(run)
        ? h('details', {}, h('summary', {}, counted(run.length, 'library frame')), run.map(line))
        : run.map(line),
    ),
  );
}

export function threadDump(threads: StuckThread[], context: Context): HTMLElement {
  const entry = (stuck: StuckThread) =>
    h(
      'li',
      {},
      h('p', {}, context.threadName(stuck.thread), ' ', context.render(stuckPhrase(stuck))),
      stackList(stuck.stack, context),
    );
  const joinersLast = threads.toSorted((a, b) => Number(a.state === 'join') - Number(b.state === 'join'));
  return h('ul', { class: 'dump' }, joinersLast.map(entry));
}

export function raceList(races: Race[], context: Context): HTMLElement {
  const side = (access: Access) =>
    h(
      'div',
      { class: 'access' },
      h('p', {}, context.render(accessPhrase(access, 'it')), placeName(access) && [' at ', context.link(access)]),
      access.source && h('code', { class: 'source' }, access.source),
    );
  const entry = ({ target, first, second }: Race) =>
    h('li', {}, h('code', { class: 'target' }, target), h('div', { class: 'pair' }, side(first), side(second)));
  return h('ul', { class: 'races' }, races.map(entry));
}
