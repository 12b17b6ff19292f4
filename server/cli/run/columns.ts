// Lays out rows that each have text for one thread alone.

import { groupBy } from '../../run/collections';
import { type Style } from './style';
import { oneLine, widest } from './fit';

export const GAP = '  ';
const NARROWEST_COLUMN = 8;
const WIDEST_NAME = 32;

export interface Cell {
  thread: string;
  text: string;
}

export interface Layout {
  heading: string;
  width: number;
  /** Fills `width`. */
  draw(cell: Cell): string;
}

interface Column {
  thread: string;
  name: string;
  /** Of its widest text. */
  width: number;
  paint(text: string): string;
}

/**
 * A column for each thread. To fit in `room`, the columns close up and texts run on into the empty cells beside them.
 * If that is not enough, each row is given its thread's name.
 */
export function layOut(cells: Cell[], room: number, colors: Style['colors']): Layout {
  const palette = [colors.blue, colors.yellow, colors.magenta, colors.green, colors.cyan];
  const columns = groupBy(cells, ({ thread }) => thread).map((own, index): Column => {
    const name = oneLine(own[0].thread, WIDEST_NAME);
    return {
      thread: own[0].thread,
      name,
      width: widest([name, ...own.map(({ text }) => text)]),
      paint: palette[index % palette.length] ?? String,
    };
  });
  for (
    let most = Math.min(room, widest(cells.map(({ text }) => text)) + NARROWEST_COLUMN);
    most >= NARROWEST_COLUMN;
    most--
  ) {
    const layout = sideBySide(columns, most, colors);
    if (layout.width <= room) return layout;
  }
  return stacked(columns, colors);
}

function sideBySide(columns: Column[], most: number, colors: Style['colors']): Layout {
  let end = 0;
  const placed = columns.map((column) => {
    const start = end;
    end += Math.max(Math.min(column.width, most), column.name.length) + GAP.length;
    return { ...column, start, end };
  });
  const width = Math.max(...placed.map((column) => column.start + column.width));
  const guides = placed
    .map((column) => '·'.padEnd(column.end - column.start))
    .join('')
    .padEnd(width)
    .slice(0, width);
  return {
    width,
    heading: placed
      .map(({ name, paint, start, end }) => paint(colors.underline(name)) + ' '.repeat(end - start - name.length))
      .join('')
      .trimEnd(),
    draw({ thread, text }) {
      const { start = 0, paint = String } = placed.find((column) => column.thread === thread) ?? {};
      const after = guides.slice(start + text.length).replace(/^.{1,2}/, (near) => ' '.repeat(near.length));
      return colors.dim(guides.slice(0, start)) + paint(text) + colors.dim(after);
    },
  };
}

function stacked(columns: Column[], colors: Style['colors']): Layout {
  const byThread = new Map(columns.map((column) => [column.thread, column]));
  const nameWidth = widest(['thread', ...columns.map(({ name }) => name)]);
  const textWidth = Math.max(...columns.map(({ width }) => width));
  return {
    width: nameWidth + GAP.length + textWidth,
    heading: colors.underline('thread'),
    draw({ thread, text }) {
      const { name = thread, paint = String } = byThread.get(thread) ?? {};
      return paint(name.padEnd(nameWidth) + GAP + text.padEnd(textWidth));
    },
  };
}
