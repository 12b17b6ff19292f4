import type { Failure, StuckThread } from '../../server/run/result';
import { cycleOf } from '../explain/hangs';
import { placeName } from '../explain/names';
import type { Context } from './context';
import { type Child, classes, h } from './dom';
import { icon } from './icons';

interface Stop {
  node: HTMLElement;
  /** The arrow that leaves it. */
  arrow: { label: string; waits: boolean };
}

/**
 * Draws a deadlock as a ring of threads and what they wait for. The ring runs clockwise through two columns,
 * so it fits a narrow panel at any length. The document has the stops in the ring's order, for a screen reader.
 */
export function cycleFigure(failure: Failure, context: Context): Child {
  const stops = cycleOf(failure).flatMap((stuck) => [threadStop(stuck, context), resourceStop(stuck)]);
  if (stops.length === 0) return undefined;
  const height = stops.length / 2;
  const cellOf = (position: number): [row: number, column: number] => {
    if (position % stops.length === 0) return [1, 1];
    return position <= height ? [2 * position - 1, 3] : [2 * (stops.length - position) + 1, 1];
  };
  const place = (element: HTMLElement, row: number, column: number) => {
    element.style.gridArea = `${row} / ${column}`;
    return element;
  };
  const parts = stops.map(({ node, arrow }, position) => {
    const [[row, column], [nextRow, nextColumn]] = [cellOf(position), cellOf(position + 1)];
    const direction = row === nextRow ? (column < nextColumn ? 'right' : 'left') : row < nextRow ? 'down' : 'up';
    const edge = h('div', { class: classes('arrow', direction, arrow.waits && 'waits') }, h('span', {}, arrow.label));
    return [place(node, row, column), place(edge, (row + nextRow) / 2, (column + nextColumn) / 2)];
  });
  const start = h('span', { class: 'unseen' }, failure.cycle?.[0]);
  return h(
    'figure',
    { class: classes('cycle', height === 1 && 'single'), 'aria-label': 'The cycle of waits' },
    parts,
    start,
  );
}

function threadStop(stuck: StuckThread, context: Context): Stop {
  const frame = stuck.stack.find((candidate) => candidate.project);
  const node = h(
    'div',
    { class: classes('node thread', context.colorClass(stuck.thread)) },
    h('strong', {}, stuck.thread),
    frame && placeName(frame) && context.link(frame),
  );
  return { node, arrow: { label: 'waits for', waits: true } };
}

function resourceStop({ state, waitsFor = 'a lock' }: StuckThread): Stop {
  const stop = (label: string, ...content: Child[]) => ({
    node: h('div', { class: 'node resource' }, content),
    arrow: { label, waits: false },
  });
  if (state === 'join') return stop('of', 'the end');
  if (state === 'class-init') return stop('initialised by', h('code', {}, waitsFor));
  return stop('held by', icon('lock'), h('code', {}, waitsFor));
}
