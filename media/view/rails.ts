// What lies behind the rows: each thread's line, its held locks and waits, and the links between racing steps.

import { type Lanes, RAIL_OFFSET, ROW_HEIGHT } from '../trace/lanes';
import type { Row } from '../trace/rows';
import type { Span } from '../trace/spans';
import { countWhile } from '../trace/trace';
import type { Context } from './context';
import { type Child, classes, svg } from './dom';

export interface Viewport {
  rows: Row[];
  /** The positions of the rows to draw for. */
  from: number;
  to: number;
  lanes: Lanes;
  columns: ReadonlyMap<string, number>;
}

/** From a row's top to its dot. */
const DOT_Y = 14;
const HELD_WIDTH = 10;
const NESTING_WIDTH = 6;
const DEEPEST_NESTING = 2;
const RACE_CHANNELS = 3;
const CHANNEL_WIDTH = 5;
const CORNER = 5;

export function railsDrawing(view: Viewport, context: Context): SVGElement {
  const { rows, from, to, lanes, columns } = view;
  const height = (to - from) * ROW_HEIGHT;
  const [firstIndex, lastIndex] = [rows[from - 1]?.index ?? -1, rows[to]?.index ?? Infinity];
  const inView = (start: number, end: number) => start <= lastIndex && end >= firstIndex;
  const { spans, races } = context.trace;
  const rails = [...columns.keys()].map((thread) => {
    const [top, bottom] = context.trace.activeRange(thread).map((index) => locate(view, index).y);
    const [x, color] = [railX(view, thread), context.colorClass(thread)];
    return [
      svg('path', { class: classes('rail idle', color), d: `M${x} 0V${height}` }),
      svg('path', { class: classes('rail', color), d: `M${x} ${top}V${bottom}` }),
    ];
  });
  const shownSpans = spans.filter((span) => inView(span.from, span.to) && columns.has(span.thread));
  return svg(
    'svg',
    { width: lanes.width, height },
    rails,
    drawSpans(shownSpans, view, context),
    drawRaces(
      races.filter(([first, second]) => inView(first, second)),
      view,
      context,
    ),
  );
}

function railX({ lanes, columns }: Viewport, thread: string): number {
  return lanes.gutter + lanes.pitch * (columns.get(thread) ?? 0) + RAIL_OFFSET;
}

/** Where a step is, or the boundary between rows where it would be if a filter did not hide it. */
function locate({ rows, from, to }: Viewport, index: number): { y: number; shown: boolean } {
  const position = countWhile(rows, (row) => row.index < index);
  const shown = rows[position]?.index === index;
  const nearby = Math.max(from - 1, Math.min(to + 1, position));
  return { y: (nearby - from) * ROW_HEIGHT + (shown ? DOT_Y : 0), shown };
}

function drawSpans(spans: Span[], view: Viewport, context: Context): Child {
  return spans.map(({ kind, thread, from, to, depth }) => {
    const [top, bottom] = [locate(view, from).y, locate(view, to).y];
    if (bottom <= top) return undefined;
    const x = railX(view, thread);
    const name = classes(kind, context.colorClass(thread));
    if (kind === 'waiting') {
      const d = `M${x} ${top}V${bottom}`;
      return [svg('path', { class: 'gap', d }), svg('path', { class: name, d })];
    }
    const width = HELD_WIDTH + NESTING_WIDTH * Math.min(depth, DEEPEST_NESTING);
    return svg('rect', { class: name, x: x - width / 2, y: top, width, height: bottom - top, rx: 3 });
  });
}

/** Each link leaves to the left, where its two rows are empty. */
function drawRaces(races: [number, number][], view: Viewport, { trace }: Context): Child {
  const drawn = new Set<string>();
  return races.map(([first, second]) => {
    const [top, bottom] = [locate(view, first), locate(view, second)];
    if (!top.shown || !bottom.shown) return undefined;
    const x = view.lanes.numberWidth + 2 + CHANNEL_WIDTH * (second % RACE_CHANNELS);
    const [startX, endX] = [first, second].map((index) => railX(view, trace.steps[index]?.thread ?? ''));
    const d = `M${startX} ${top.y}H${x + CORNER}q${-CORNER} 0 ${-CORNER} ${CORNER}V${bottom.y - CORNER}q0 ${CORNER} ${CORNER} ${CORNER}H${endX}`;
    if (drawn.has(d)) return undefined;
    drawn.add(d);
    return svg('path', { class: 'race', d });
  });
}
