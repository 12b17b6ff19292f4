import { XMLParser, XMLValidator } from 'fast-xml-parser';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { junitXml } from '../../../server/cli/run/junitXml';
import { plainStyle } from '../../../server/cli/run/style';
import { summaryText, testText } from '../../../server/cli/run/text';
import type { FailureKind, TestResult } from '../../../server/run/result';
import { cleanStress, dataRace, deadlock, failed, longRun, lostUpdate, sweep } from '../../fixtures/timeline/results';

const text = (result: TestResult, width = 140) => testText(result, { ...plainStyle(), width });
const passed: TestResult = { id: 'p.ATest#holds', verdict: 'passed', runs: 1000, millis: 90, races: [] };

function named(name: string): TestResult {
  const result = failed(
    [{ thread: name, op: 'read', target: name, value: name, file: name, line: 1, source: name }],
    { message: name, replay: name },
    `A#${name}`,
  );
  return { ...result, output: name, notes: [name] };
}

describe('text', () => {
  test('says no more of a pass than that nothing failed', () => {
    expect(text(passed)).toBe('PASSED p.ATest#holds  no failure in 1,000 runs, 90 ms\n');
    expect(summaryText([passed, lostUpdate, dataRace], undefined, plainStyle())).toContain(
      '3 tests: 1 failed, 1 with a data race, 1 with no failure.',
    );
  });

  test.each([120, 140])("puts each step under its thread's name, within %i characters", (width) => {
    const lines = text(deadlock, width).split('\n');
    const heading = lines.find((line) => /main +Thread-0 +Thread-1$/.test(line))!;
    expect(lines.find((line) => line.includes('lock Account#2'))!.indexOf('lock Account#2')).toBe(
      heading.indexOf('Thread-1'),
    );
    expect(lines.filter((line) => line.length > width)).toEqual([]);
  });

  test('names the thread of each step where columns do not fit', () => {
    expect(text(deadlock, 80)).toMatch(/^ +> 5 +Thread-1 +lock Account#2 /m);
  });

  test('marks the decisive steps, and says how to replay', () => {
    expect(text(lostUpdate)).toMatch(/^ +> +3 .*read count = 0 .*Shop\.java:5 +count\+\+;$/m);
    expect(text(failed('a read x', { replay: "/o'ut/a b.json" }))).toMatch(
      /interleave replay ('\/o'\\''ut\/a b\.json'|".*a b\.json")\n/,
    );
  });

  test('says who holds and who waits for what, and where a race is', () => {
    expect(text(deadlock)).toMatch(/^ +Thread-1 holds Account#2 and waits for Account#1.*\n +at .*Shop\.java:13/m);
    expect(text(dataRace)).toMatch(/Data race on Registry\.instance\n +Thread-0 wrote it at .*Shop\.java:8/);
  });

  test('tells a deadlock once, and a variable that races once', () => {
    expect(text(deadlock)).toMatch(/^FAILED .* deadlock found in run/);
    expect(text(deadlock)).not.toContain(deadlock.failure!.message);
    const races = [dataRace.races[0]!, { ...dataRace.races[0]!, first: dataRace.races[0]!.second }];
    expect(text({ ...dataRace, races }).match(/Data race on .*/g)).toEqual([
      'Data race on Registry.instance, the first of 2 pairs of accesses',
    ]);
  });

  test.each<[FailureKind, string, string[]]>([
    ['assertion', 'org.junit.Assert lib.Check shop.Cart lib.Runner', ['shop.Cart']],
    ['assertion', 'org.junit.Assert lib.Check', ['lib.Check']],
    ['exception', 'lib.Map lib.Cache shop.Cart lib.Runner', ['lib.Map', 'shop.Cart']],
  ])('of the stack of an %s through %s, shows %j', (kind, classes, shown) => {
    const stack = classes.split(' ').map((className) => ({ className, project: className.startsWith('shop') }));
    expect(text(failed('a read x', { kind, stack })).match(/(?<=^ +at )[\w.]+/gm)).toEqual(shown);
  });

  test('gives the failure rates of stress mode', () => {
    expect(text(sweep)).toMatch(/37 of 1,000 runs failed \(3\.7%\).* 8 +250 +9\.2% +790/s);
    expect(text(cleanStress)).toContain('rules out failure rates above 0.3%');
  });

  test('stays short for a long run of many threads', () => {
    const lines = text(longRun(50, 100_000)).split('\n');
    expect(lines.length).toBeLessThan(150);
    expect(lines).toContainEqual(expect.stringMatching(/steps left out/));
  });

  test("passes none of a test's control characters on to the terminal", () => {
    const property = fc.property(
      fc.string({ unit: 'binary' }),
      (name) => void expect(text(named(`\u001b[2J\u009b${name}\r`))).not.toMatch(/(?![\n\t])\p{Cc}/u),
    );
    fc.assert(property, { seed: 1 });
  });
});

describe('JUnit XML', () => {
  const parse = (tests: TestResult[]) =>
    new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(junitXml({ version: 1, tests }))
      .testsuites;

  test('has a suite for each class, and lets neither a race nor an inconclusive test pass', () => {
    const others: TestResult[] = [
      { ...passed, verdict: 'inconclusive', reason: 'a socket' },
      { ...passed, verdict: 'skipped', reason: 'disabled' },
    ];
    expect(parse([lostUpdate, dataRace, passed, ...others])).toMatchObject({
      tests: '5',
      failures: '2',
      errors: '1',
      skipped: '1',
      testsuite: [
        {
          name: 'shop.CounterTest',
          testcase: {
            name: 'increments',
            failure: { type: 'assertion', '#text': expect.stringContaining('read count = 0') },
          },
        },
        { testcase: { failure: { type: 'data-race' } } },
        { testcase: [{ time: '0.090' }, { error: { message: 'a socket' } }, { skipped: { message: 'disabled' } }] },
      ],
    });
  });

  test('keeps the notes of a test that passed', () => {
    expect(parse([{ ...passed, notes: ['No threads.'] }]).testsuite.testcase['system-err']).toBe('No threads.');
  });

  test("keeps a test's text as text", () => {
    const hostile = `<a b="c">&amp; ']]>`;
    expect(parse([named(hostile)]).testsuite.testcase).toMatchObject({
      name: hostile,
      failure: { message: hostile },
      'system-out': hostile,
    });
    const xml = junitXml({ version: 1, tests: [named('\0\ud800\uffff')] });
    expect([XMLValidator.validate(xml), /[\0\p{Cs}\uffff]/u.test(xml)]).toEqual([true, false]);
  });
});
