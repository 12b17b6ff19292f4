import { counted, formatCount, formatMillis, formatPercent } from '../../../media/explain/numbers';
import { cleanRunsSentence } from '../../../media/explain/statistics';
import type { StressResult, SweepPoint } from '../../run/result';
import { stuckLines, thrownLines } from './failureText';
import { type Style } from './style';
import { indented, widest, wrapped } from './fit';

const BAR_WIDTH = 30;
const HEIGHTS = ' ▁▂▃▄▅▆▇█';

/** Paragraphs: the failure rate, each cause, and the run times. */
export function stressParagraphs(
  { failures, groups, histogram }: StressResult,
  runs: number,
  style: Style,
): string[][] {
  const rate =
    failures > 0
      ? [`${formatCount(failures)} of ${counted(runs, 'run')} failed (${formatPercent(failures / runs)}).`]
      : wrapped(cleanRunsSentence(runs), style.width - 2);
  const causes = groups.map(({ count, firstRun, failure }) => [
    `${counted(count, 'run')}, first in run ${formatCount(firstRun)}:`,
    ...indented([...thrownLines(failure, style), ...stuckLines(failure, style)]),
  ]);
  return [rate, ...causes, histogramLines(histogram, style)];
}

function histogramLines(bins: StressResult['histogram'], style: Style): string[] {
  const [first, last] = [bins[0], bins.at(-1)];
  if (!first || !last) return [];
  const counts = bins.map((bin) => bin.runs);
  if (style.verbose) {
    const rows = bins.map((bin) => [
      formatMillis(bin.fromMillis),
      'to',
      formatMillis(bin.toMillis),
      formatCount(bin.runs),
    ]);
    return ['Time of one run:', ...indented(withBars(aligned(rows), counts, style))];
  }
  const columns = counts.map((count) => HEIGHTS[Math.ceil((count / Math.max(...counts, 1)) * (HEIGHTS.length - 1))]);
  return [
    `Time of one run: ${formatMillis(first.fromMillis)} ${style.colors.blue(columns.join(''))} ${formatMillis(last.toMillis)}`,
  ];
}

export function sweepLines(sweep: SweepPoint[], style: Style): string[] {
  const rows = sweep.map(({ threads, runs, failures, runsPerSecond }) => [
    formatCount(threads),
    formatCount(runs),
    formatPercent(runs > 0 ? failures / runs : 0),
    formatCount(Math.round(runsPerSecond)),
  ]);
  const [heading = '', ...lines] = aligned([['threads', 'runs', 'failed', 'runs/s'], ...rows], '  ');
  return [
    style.colors.underline(heading),
    ...withBars(
      lines,
      sweep.map((point) => point.runsPerSecond),
      style,
    ),
  ];
}

function aligned(rows: string[][], gap = ' '): string[] {
  return rows.map((row) =>
    row.map((cell, column) => cell.padStart(widest(rows.map((other) => other[column] ?? '')))).join(gap),
  );
}

function withBars(lines: string[], values: number[], { colors }: Style): string[] {
  const largest = Math.max(...values, Number.MIN_VALUE);
  return lines.map((line, index) =>
    `${line}  ${colors.blue('█'.repeat(Math.ceil(((values[index] ?? 0) / largest) * BAR_WIDTH)))}`.trimEnd(),
  );
}
