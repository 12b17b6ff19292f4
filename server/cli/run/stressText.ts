import { counted, formatCount, formatMillis, formatPercent } from '../../../media/explain/numbers';
import { cleanRunsSentence } from '../../../media/explain/statistics';
import type { StressResult, SweepPoint } from '../../run/result';
import { stuckLines, thrownLines } from './failureText';
import { indented, widest, wrapped, type Style } from './style';

const BAR_WIDTH = 30;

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
  const rows = histogram.map((bin) => [
    formatMillis(bin.fromMillis),
    'to',
    formatMillis(bin.toMillis),
    formatCount(bin.runs),
  ]);
  const chart = withBars(
    aligned(rows),
    histogram.map((bin) => bin.runs),
    style,
  );
  return [rate, ...causes, chart.length > 0 ? ['Time of one run:', ...indented(chart)] : []];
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
