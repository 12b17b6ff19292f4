// The interleaving as a table: time runs down, each thread has a column, and the source line is on the right.

import { namerFor, placeName } from '../../../media/explain/names';
import { counted } from '../../../media/explain/numbers';
import { describeStep } from '../../../media/explain/wording';
import { unique } from '../../run/collections';
import type { Step } from '../../run/result';
import { oneLine, widest, type Style } from './style';

const MOST_STEPS = 60;
const WIDEST_CELL = 48;
const GAP = '  ';

interface Row {
  index: number;
  step: Step;
  action: string;
}

/** `decisive` holds the steps to mark, by index, each with a word or two on its part. */
export function stepTable(steps: Step[], decisive: Map<number, string>, omitted: number, style: Style): string[] {
  const { colors } = style;
  const nameOf = namerFor(steps);
  const rows = shownIndexes(steps.length, [...decisive.keys()], style).flatMap((index): Row[] => {
    const step = steps[index];
    return step
      ? [{ index, step, action: oneLine(describeStep(step, nameOf), style.verbose ? Infinity : WIDEST_CELL) }]
      : [];
  });
  const numberWidth = String(omitted + steps.length).length;
  const placeWidth = widest(rows.map(({ step }) => oneLine(placeName(step))));
  const margin = numberWidth + 2 + GAP.length;
  const layout = layOut(rows, style.width - margin - placeWidth - 2 * GAP.length, style);
  const sourceWidth = Math.max(style.width - margin - layout.width - placeWidth - 3 * GAP.length, 24);

  const lines = [' '.repeat(margin) + layout.heading];
  let next = -omitted;
  for (const row of rows) {
    if (row.index > next)
      lines.push(colors.dim(`${' '.repeat(margin)}… ${counted(row.index - next, 'step')} left out`));
    next = row.index + 1;
    const note = decisive.get(row.index);
    const number = `${note === undefined ? ' ' : '>'} ${String(omitted + next).padStart(numberWidth)}`;
    const place = colors.dim(oneLine(placeName(row.step)).padEnd(placeWidth));
    const source = oneLine(row.step.source ?? '', style.verbose ? Infinity : sourceWidth);
    const emphasis = note === undefined ? String : colors.bold;
    lines.push([emphasis(number), emphasis(layout.cells(row)), place, source].join(GAP).trimEnd());
  }
  return lines;
}

/** In a long run: the start, the end, and what is around the decisive steps. */
function shownIndexes(count: number, decisive: number[], { verbose }: Style): number[] {
  const isNear = (index: number) =>
    index < 5 || index >= count - 20 || decisive.slice(0, 10).some((one) => Math.abs(one - index) <= 2);
  return Array.from({ length: count }, (_, index) => index).filter(
    (index) => verbose || count <= MOST_STEPS || isNear(index),
  );
}

interface Layout {
  heading: string;
  width: number;
  cells(row: Row): string;
}

/** A column for each thread if they fit in `room`, and otherwise the thread's name before each step. */
function layOut(rows: Row[], room: number, { colors, verbose }: Style): Layout {
  const threads = unique(rows.map(({ step }) => step.thread));
  const palette = [colors.blue, colors.yellow, colors.magenta, colors.green, colors.cyan];
  const paint = (thread: string, text: string) => palette[threads.indexOf(thread) % palette.length]?.(text) ?? text;
  const natural = threads.map((thread) =>
    widest([
      oneLine(thread, WIDEST_CELL),
      ...rows.filter(({ step }) => step.thread === thread).map(({ action }) => action),
    ]),
  );
  const total = (widths: number[]) => widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);

  if (total(natural) > room) {
    const nameWidth = Math.min(
      widest(['thread', ...threads.map((thread) => oneLine(thread))]),
      verbose ? Infinity : WIDEST_CELL,
    );
    const actionWidth = widest(rows.map(({ action }) => action));
    return {
      heading: colors.underline('thread'),
      width: total([nameWidth, actionWidth]),
      cells: ({ step, action }) =>
        paint(step.thread, oneLine(step.thread, nameWidth).padEnd(nameWidth) + GAP + action.padEnd(actionWidth)),
    };
  }
  const across = (cell: (thread: string, width: number) => string) =>
    threads.map((thread, column) => cell(thread, natural[column] ?? 0)).join(GAP);
  return {
    heading: across((thread, width) => paint(thread, colors.underline(oneLine(thread, width).padEnd(width)))).trimEnd(),
    width: total(natural),
    cells: ({ step, action }) =>
      across((thread, width) =>
        thread === step.thread ? paint(thread, action.padEnd(width)) : colors.dim('·'.padEnd(width)),
      ),
  };
}
