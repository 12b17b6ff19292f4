// Findings as code frames.

import picocolors from 'picocolors';
import { readSource } from '../../encoding';
import { ConfigFiles } from '../../lint/configFiles';
import { LineMap } from '../../lint/lines';
import { isLoud, type LintReport, type Location, type ReportedFinding } from '../../lint/report';
import { displayPath, printable } from '../terminal';

const MAX_FRAME_WIDTH = 140;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

type Colors = ReturnType<typeof picocolors.createColors>;
type Paint = (text: string) => string;

export function formatText(report: LintReport, colors: Colors = terminalColors()): string {
  const lineAt = sourceLines();
  const blocks = report.findings.map((finding) => describe(finding, lineAt, colors));
  return `${[...blocks, summary(report, colors)].join('\n\n')}\n`;
}

/** The library would colour a pipe too, on Windows and in CI. */
function terminalColors(): Colors {
  return picocolors.createColors(picocolors.isColorSupported && (process.stdout.isTTY || 'FORCE_COLOR' in process.env));
}

function describe(finding: ReportedFinding, lineAt: (place: Location) => string, colors: Colors): string {
  const paint = { error: colors.red, warning: colors.yellow, info: colors.cyan, hint: colors.cyan }[finding.severity];
  const rule = colors.dim(`[${finding.rule}]`);
  return [
    `${colors.bold(placeName(finding))}: ${paint(finding.severity)}: ${printable(finding.message)} ${rule}`,
    ...frame(finding, lineAt(finding), '^', paint),
    ...finding.related.flatMap((place) => [
      `  ${placeName(place)}: ${printable(place.message)}`,
      ...frame(place, lineAt(place), '-', colors.dim),
    ]),
  ].join('\n');
}

function placeName({ file, line, column }: Location): string {
  return printable(`${displayPath(file)}:${line}:${column}`);
}

function frame(place: Location, text: string, mark: string, paint: Paint): string[] {
  if (!text) return [];
  const shown = (part: string) => printable(part).replaceAll('\t', '    ');
  const end = place.endLine === place.line ? place.endColumn - 1 : text.length;
  const before = shown(text.slice(0, place.column - 1));
  const lead = before.length > MAX_FRAME_WIDTH * 0.75 ? `…${before.slice(-MAX_FRAME_WIDTH / 2)}` : before;
  const room = MAX_FRAME_WIDTH - lead.length;
  const rest = shown(text.slice(place.column - 1)).trimEnd();
  const marked = shown(text.slice(place.column - 1, end)).slice(0, room);
  const gutter = String(place.line).padStart(6);
  return [
    `${gutter} | ${lead}${rest.length > room ? `${rest.slice(0, room)}…` : rest}`,
    `${' '.repeat(gutter.length)} | ${' '.repeat(widthOf(lead))}${paint(mark.repeat(Math.max(1, widthOf(marked))))}`,
  ];
}

/** In terminal cells. */
function widthOf(text: string): number {
  return text.replace(/\p{Mn}/gu, '').replace(WIDE, '  ').length;
}

function sourceLines(): (place: Location) => string {
  const configs = new ConfigFiles();
  const files = new Map<string, LineMap>();
  return ({ file, line }) => {
    try {
      const lines = files.get(file) ?? new LineMap(readSource(file, configs.forFile(file).encoding));
      files.set(file, lines);
      return lines.lineText(line);
    } catch {
      // The file went away after it was linted. Its finding still stands, without a frame.
      return '';
    }
  };
}

function summary({ files, findings, notices }: LintReport, colors: Colors): string {
  const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? '' : 's'}`;
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const loud = findings.filter(({ severity }) => isLoud(severity));
  const counts = Object.entries({ error: errors, warning: loud.length - errors, note: findings.length - loud.length })
    .filter(([, number]) => number > 0)
    .map(([noun, number]) => count(number, noun));
  const skipped = notices.length > 0 ? ` See the ${count(notices.length, 'notice')} about what was not linted.` : '';
  const totals = colors.bold(`${counts.join(', ') || 'No findings'} in ${count(files, 'file')}.`) + skipped;
  const example = loud[0] ?? findings[0];
  return example ? `${totals}\nFor the why and the fix: interleave lint --explain ${example.rule}` : totals;
}
