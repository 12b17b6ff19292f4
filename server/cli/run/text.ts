// Results as text for a person.

import { explainTest } from '../../../media/explain/explain';
import { counted, formatMillis } from '../../../media/explain/numbers';
import { plainText } from '../../../media/explain/phrase';
import { replaySentence, searchFacts, stepsOf } from '../../../media/explain/wording';
import type { TestResult, Verdict } from '../../run/result';
import { displayPath, printable } from '../terminal';
import { limited, raceLines, stuckLines, thrownLines } from './failureText';
import { stepTable } from './steps';
import { stressParagraphs, sweepLines } from './stressText';
import { type Style } from './style';
import { indented, oneLine, shellWord, wrapped } from './fit';

const VERDICTS = {
  failed: { label: 'FAILED', color: 'red', counted: 'failed' },
  racy: { label: 'RACY', color: 'yellow', counted: 'with a data race' },
  inconclusive: { label: 'INCONCLUSIVE', color: 'yellow', counted: 'inconclusive' },
  passed: { label: 'PASSED', color: 'green', counted: 'with no failure' },
  skipped: { label: 'SKIPPED', color: 'dim', counted: 'skipped' },
} as const satisfies Record<Verdict, unknown>;

const WIDEST_PARAGRAPH = 110;
const MOST_OUTPUT_LINES = 20;

export function testText(test: TestResult, style: Style): string {
  const { colors } = style;
  const { label, color } = VERDICTS[test.verdict];
  const heading =
    `${colors.bold(colors[color](label))} ${colors.bold(oneLine(test.id))}  ${colors.dim(factsOf(test))}`.trimEnd();
  const details = test.verdict === 'skipped' ? [] : detailLines(test, style);
  return `${(details.length > 0 ? [heading, '', ...indented(details), ''] : [heading]).join('\n')}\n`;
}

function factsOf(test: TestResult): string {
  if (test.verdict === 'passed' && !test.replayed)
    return `no failure in ${counted(test.runs, 'run')}, ${formatMillis(test.millis)}`;
  if (test.verdict === 'skipped') return oneLine(test.reason ?? '');
  const found = test.failure?.threads?.length ? `${test.failure.kind} found` : 'found';
  return searchFacts(test)
    .join(', ')
    .replace(/^Found/, found);
}

/** All that there is to say under a test's heading. */
export function detailLines(test: TestResult, style: Style): string[] {
  const { failure, stress, sweep } = test;
  const paragraph = (text: string | undefined) =>
    text ? wrapped(text, Math.min(style.width - 2, WIDEST_PARAGRAPH)) : [];
  const cause = explainTest(test);
  const steps = stepsOf(test);
  const explored = failure && !stress;
  const paragraphs = [
    paragraph(replaySentence(test)),
    paragraph(test.reason),
    // A deadlock's message says no more than its cause does.
    explored && !(cause && failure.kind === 'deadlock') ? thrownLines(failure, style) : [],
    paragraph(cause && `${cause.title}. ${plainText(cause.wording)}`),
    steps.length > 0 ? stepTable(steps, [...(cause?.decisive.keys() ?? [])], failure?.omittedSteps ?? 0, style) : [],
    explored ? stuckLines(failure, style) : [],
    ...(stress ? stressParagraphs(stress, test.runs, style) : []),
    sweep ? sweepLines(sweep, style) : [],
    raceLines(test.races, style),
    (test.notes ?? []).flatMap((note) => paragraph(`Note: ${note}`)),
    outputLines(test, style),
    failure?.replay && !test.replayed
      ? [`Replay it: ${style.colors.cyan(`${style.command} replay ${shellWord(displayPath(failure.replay))}`)}`]
      : [],
  ];
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

function outputLines({ output, verdict }: TestResult, style: Style): string[] {
  if (!output?.trim() || (verdict === 'passed' && !style.verbose)) return [];
  return [
    'The test printed:',
    ...indented(limited(printable(output).trimEnd().split('\n'), MOST_OUTPUT_LINES, 'more line', style)),
  ];
}

export function summaryText(tests: TestResult[], report: string | undefined, { colors }: Style): string {
  const counts = Object.entries(VERDICTS).flatMap(([verdict, { color, counted: words }]) => {
    const count = tests.filter((test) => test.verdict === verdict).length;
    return count > 0 ? colors[color](`${count} ${words}`) : [];
  });
  const lines = [
    `${counted(tests.length, 'test')}: ${counts.join(', ')}.`,
    ...(report ? [`Report: ${oneLine(displayPath(report))}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}
