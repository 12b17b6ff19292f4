// The interleaving as a table: time runs down, each thread has a column, and the source line is on the right.

import { placeName } from '../../../media/explain/names';
import { counted } from '../../../media/explain/numbers';
import { plainText } from '../../../media/explain/phrase';
import { describeStep } from '../../../media/explain/wording';
import { Trace } from '../../../media/trace/trace';
import type { Step } from '../../run/result';
import { GAP, layOut, type Cell } from './columns';
import { type Style } from './style';
import { oneLine, widest } from './fit';

const MOST_STEPS = 60;
const WIDEST_ACTION = 48;
const NARROWEST_SOURCE = 24;

interface Row extends Cell {
  step: Step;
  /** Absent for what happened inside a call. */
  index?: number;
}

/** `decisive` holds the indexes of the steps to mark. `omitted` steps came before the first. */
export function stepTable(steps: Step[], decisive: number[], omitted: number, style: Style): string[] {
  const { colors, verbose } = style;
  const rows = rowsOf(steps, decisive, verbose);
  const numberWidth = String(omitted + steps.length).length;
  const margin = ' '.repeat(numberWidth + 2 + GAP.length);
  const placeWidth = widest(rows.map(({ step }) => oneLine(placeName(step))));
  const room = style.width - margin.length - placeWidth - 3 * GAP.length;
  const layout = layOut(rows, room - NARROWEST_SOURCE, colors);
  const sourceWidth = verbose ? Infinity : Math.max(room - layout.width, NARROWEST_SOURCE);

  const legend = `Time runs down${decisive.length > 0 ? ', and > marks the steps that matter' : ''}:`;
  const lines = [colors.dim(legend), margin + layout.heading];
  let next = -omitted;
  for (const row of rows) {
    const { index, step } = row;
    if (index !== undefined && index > next)
      lines.push(colors.dim(`${margin}… ${counted(index - next, 'step')} left out`));
    if (index !== undefined) next = index + 1;
    const isDecisive = index !== undefined && decisive.includes(index);
    const number = `${isDecisive ? '>' : ' '} ${String(index === undefined ? '' : omitted + next).padStart(numberWidth)}`;
    const left = number + GAP + layout.draw(row);
    const place = colors.dim(oneLine(placeName(step)).padEnd(placeWidth));
    lines.push(
      [isDecisive ? colors.bold(left) : left, place, oneLine(step.source ?? '', sourceWidth)].join(GAP).trimEnd(),
    );
  }
  return lines;
}

/** Of a long run: the start, the end, and what is around the decisive steps. */
function rowsOf(steps: Step[], decisive: number[], verbose: boolean): Row[] {
  const trace = new Trace(steps);
  const landmarks = decisive.slice(0, 10);
  const isShown = (index: number) =>
    verbose ||
    steps.length <= MOST_STEPS ||
    index < 5 ||
    index >= steps.length - 20 ||
    landmarks.some((one) => Math.abs(one - index) <= 2);
  return steps.flatMap((step, index) => {
    if (!isShown(index)) return [];
    const thread = oneLine(step.thread);
    const text = oneLine(plainText(trace.phraseOf(step, index)), verbose ? Infinity : WIDEST_ACTION);
    const inner = verbose ? (step.inner ?? []) : [];
    return [
      { step, index, thread, text },
      ...inner.map((one) => ({ step: one, thread, text: `  ${oneLine(describeStep(one))}` })),
    ];
  });
}
