// Results in the XML that CI servers read, as Ant and Surefire write it.

import { XMLBuilder } from 'fast-xml-parser';
import { replaySentence } from '../../../media/explain/wording';
import { groupBy } from '../../run/collections';
import type { RunResult, TestResult, Verdict } from '../../run/result';
import { printable } from '../terminal';
import { plainStyle } from './style';
import { detailLines } from './text';

const builder = new XMLBuilder({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  format: true,
  suppressEmptyNode: true,
  suppressBooleanAttributes: false,
});

export function junitXml({ tests }: RunResult): string {
  const testsuite = groupBy(tests, classOf).map((suite) => ({
    '@name': xmlText(classOf(suite[0])),
    ...totals(suite),
    testcase: suite.map(testCase),
  }));
  return builder.build({
    '?xml': { '@version': '1.0', '@encoding': 'UTF-8' },
    testsuites: { '@name': 'interleave', ...totals(tests), testsuite },
  });
}

function classOf({ id }: TestResult): string {
  return id.split('#', 1)[0] ?? id;
}

function totals(tests: TestResult[]): object {
  const count = (...verdicts: Verdict[]) => tests.filter(({ verdict }) => verdicts.includes(verdict)).length;
  return {
    '@tests': tests.length,
    '@failures': count('failed', 'racy'),
    '@errors': count('inconclusive'),
    '@skipped': count('skipped'),
    '@time': seconds(tests.reduce((sum, { millis }) => sum + millis, 0)),
  };
}

function testCase(test: TestResult): object {
  return {
    '@name': xmlText(test.id.slice(test.id.indexOf('#') + 1)),
    '@classname': xmlText(classOf(test)),
    '@time': seconds(test.millis),
    ...outcome(test),
    'system-out': test.output ? xmlText(test.output) : undefined,
    // A failure's text has these already.
    'system-err': test.verdict === 'passed' ? remarksOn(test) : undefined,
  };
}

function remarksOn(test: TestResult): string | undefined {
  return xmlText([replaySentence(test) ?? [], test.notes ?? []].flat().join('\n')) || undefined;
}

function outcome(test: TestResult): object {
  const element = (type: string, message: string) => ({
    '@message': xmlText(message),
    '@type': type,
    '#text': xmlText(detailLines({ ...test, output: undefined }, plainStyle()).join('\n')),
  });
  switch (test.verdict) {
    case 'failed':
      return { failure: element(test.failure?.kind ?? 'exception', test.failure?.message ?? '') };
    case 'racy':
      return { failure: element('data-race', `Data race on ${test.races[0]?.target}`) };
    // As skipped, it would pass for green.
    case 'inconclusive':
      return { error: element('inconclusive', test.reason ?? '') };
    case 'skipped':
      return { skipped: { '@message': xmlText(test.reason ?? '') } };
    case 'passed':
      return {};
  }
}

function seconds(millis: number): string {
  return (millis / 1000).toFixed(3);
}

/** XML 1.0 cannot hold control characters or half a surrogate pair, even as references. */
function xmlText(text: string): string {
  return printable(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}
