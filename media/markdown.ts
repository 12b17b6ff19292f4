// A result as GitHub-flavoured Markdown, for a bug report. It names files, but never their paths.

import type { Failure, Race, TestResult } from '../server/run/result';
import { explainTest } from './explain/explain';
import { frameName, placeName } from './explain/names';
import { counted, formatCount, formatPercent, significant } from './explain/numbers';
import { code, type Phrase, phrase, plainText } from './explain/phrase';
import { cleanRunsSentence } from './explain/statistics';
import * as wording from './explain/wording';
import { type Filter, NO_FILTER, type Row, rowsOf } from './trace/rows';
import { countWhile, Trace } from './trace/trace';

const MOST_ROWS = 200;
const MOST_FRAMES = 12;

export function toMarkdown(test: TestResult, filter: Filter = NO_FILTER): string {
  const cause = explainTest(test);
  const trace = new Trace(wording.stepsOf(test), cause?.decisive, test.failure?.omittedSteps);
  const blocks = [
    `### ${wording.verdictName(test)}: ${codeSpan(test.id)}`,
    cause && `**${cause.title}.** ${inline(cause.wording)}`,
    ...[test.reason, wording.replaySentence(test), ...(test.notes ?? [])].map((text) => text && paragraph(text)),
    test.failure && !test.stress && failureBlock(test.failure),
    stepTable(trace, filter),
    test.races.map(raceItem).join('\n'),
    ...stressBlocks(test),
    sweepTable(test),
    escape(wording.searchFacts(test).join(' · ')),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

function failureBlock(failure: Failure): string {
  const frames = (stack: Failure['stack'] = []) => stack.slice(0, MOST_FRAMES).map((at) => `    at ${frameName(at)}`);
  const dump = (failure.threads ?? []).flatMap((stuck) => [
    '',
    `${stuck.thread} ${plainText(wording.stuckPhrase(stuck))}`,
    ...frames(stuck.stack),
  ]);
  const text = [wording.failureMessage(failure), ...frames(failure.stack), ...dump].join('\n');
  const fence = '`'.repeat(Math.max(3, longestTicks(text) + 1));
  return `${fence}text\n${text}\n${fence}`;
}

function stepTable(trace: Trace, filter: Filter): string {
  const all = rowsOf(trace, filter);
  const rows = excerpt(all, trace);
  if (rows.length === 0) return '';
  const cells = rows.map(({ step, index, depth }) => {
    const note = depth ? undefined : trace.decisive.get(index);
    const rival = depth ? undefined : trace.rivalOf(index);
    const remarks = [
      note,
      step.preempted && 'then preempted',
      rival !== undefined && `races with ${trace.numberOf(rival)}`,
    ];
    const number = String(trace.numberOf(index));
    return [
      depth ? '' : note === undefined ? number : `**${number}**`,
      escape(step.thread),
      '↳ '.repeat(depth) + inline(trace.phraseOf(step, index)),
      [escape(placeName(step)), step.source && codeSpan(step.source)].filter(Boolean).join(' '),
      remarks.filter(Boolean).join(', '),
    ];
  });
  const shown = rows.filter((row) => row.depth === 0).length;
  const total = trace.omitted + trace.steps.length;
  const partial = shown < total ? `\n\nThe table shows ${formatCount(shown)} of ${counted(total, 'step')}.` : '';
  return table(['#', 'Thread', 'Step', 'Source', 'Note'], cells) + partial;
}

/** Of a long run: the decisive steps, and the rows around each. */
function excerpt(rows: Row[], trace: Trace): Row[] {
  if (rows.length <= MOST_ROWS) return rows;
  const centres = [...trace.decisive.keys()].map((index) => countWhile(rows, (row) => row.index < index));
  if (centres.length === 0) return rows.slice(-MOST_ROWS);
  const reach = Math.min(10, Math.floor((MOST_ROWS / centres.length - 1) / 2));
  return rows.filter((_, position) => centres.some((centre) => Math.abs(position - centre) <= Math.max(0, reach)));
}

function raceItem({ target, first, second }: Race): string {
  const [a = [], b = []] = [first, second].map(
    (one) => phrase`${wording.accessPhrase(one, 'it')} at ${placeName(one)}`,
  );
  return `- ${inline(phrase`Data race on ${code(target)}: ${a}, and ${b}.`)}`;
}

function stressBlocks({ stress, runs, verdict }: TestResult): string[] {
  if (!stress) return [];
  if (stress.failures === 0) return verdict === 'passed' ? [cleanRunsSentence(runs)] : [];
  return [
    `${formatCount(stress.failures)} of ${counted(runs, 'run')} failed (${formatPercent(stress.failures / runs)}).`,
    ...stress.groups.flatMap(({ count, firstRun, failure }) => [
      `${counted(count, 'run')}, first in run ${formatCount(firstRun)}:`,
      failureBlock(failure),
    ]),
  ];
}

function sweepTable({ sweep = [] }: TestResult): string {
  const cells = sweep.map(({ threads, runs, failures, runsPerSecond }) => [
    ...[threads, runs, failures].map(formatCount),
    significant(runsPerSecond),
  ]);
  return cells.length ? table(['Threads', 'Runs', 'Failures', 'Runs per second'], cells) : '';
}

function table(heads: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n');
}

function inline(text: Phrase): string {
  return text.map((part) => (part.kind === 'code' ? codeSpan(part.text) : escape(part.text))).join('');
}

function escape(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>&~$@]/g, '\\$&');
}

/** For text that begins a block, where more than `escape` covers could start a list, a heading or code. */
function paragraph(text: string): string {
  return escape(text.trim()).replace(/^[#+=-]|(?<=^\d+)[.)]/, '\\$&');
}

function codeSpan(text: string): string {
  const ticks = '`'.repeat(longestTicks(text) + 1);
  const padding = text.includes('`') || text === '' ? ' ' : '';
  return ticks + padding + oneLine(text) + padding + ticks;
}

function oneLine(text: string): string {
  return text.replace(/[\r\n]+/g, ' ');
}

function longestTicks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
