import { beforeAll, describe, expect, test } from 'vitest';
import type { JvmSpec } from '../../../server/run/jvm/types';
import type { TestResult } from '../../../server/run/result';
import { bundledJUnit, compile, jars, run, summaries } from './support';

const withJars = (spec: JvmSpec, libraries: string[]): JvmSpec => ({
  ...spec,
  classpath: [...spec.projectPaths, ...libraries],
});
const containing = (text: string) => expect.stringContaining(text);

describe('Jupiter', () => {
  const classes = ['cases.Plain', 'cases.BrokenSetUp', 'cases.Features'];
  const expected = {
    'cases.Plain#passes': 'passed',
    'cases.Plain#fails': 'failed: expected: <2> but was: <1>',
    'cases.Plain#failsTwice': 'failed: first',
    'cases.Plain#assumes': 'skipped: Assumption failed: not here',
    'cases.Plain#assumesThenFails': 'failed: teardown',
    'cases.Plain#composed': 'passed',
    'cases.Plain#repeated': 'passed',
    'cases.Plain#inherited': 'passed',
    'cases.Plain$Shared#inheritedNested': 'passed',
    'cases.BrokenSetUp#plain': 'failed: no database',
    'cases.BrokenSetUp#each': 'failed: no database',
    'cases.Features#extended': 'passed',
    'cases.Features#injected': 'passed',
    'cases.Features#disabled': 'skipped: until Monday',
    'cases.Features#odd[1]': 'passed',
    'cases.Features#odd[2]': 'failed: expected: <1> but was: <0>',
    'cases.Features#odd[3]': 'passed',
    'cases.Features#disabledRows': 'skipped: later',
    'cases.Features#brokenSource': 'failed: no rows',
    'cases.Features#overloaded()': 'passed',
    'cases.Features#overloaded(org.junit.jupiter.api.TestInfo)': 'passed',
    'cases.Features#factory': 'failed: b broke',
    'cases.Features#hidden': 'skipped: JUnit does not run a private method.',
    'cases.Features$Forgotten#lost': containing('only if it has @Nested'),
    'cases.Features$Inner#moves[1]': 'passed',
    'cases.Features$Inner#moves[2]': 'passed',
  };
  const started: string[] = [];
  let spec: JvmSpec;
  let results: Record<string, TestResult>;

  beforeAll(async () => {
    spec = compile('jupiter', jars('junit-5.4'));
    results = await run(withJars(spec, bundledJUnit), classes, {}, { onTestStart: (id) => started.push(id) });
  });

  test('finds each test and invocation, in the order of the source, and announces only those', () => {
    expect(summaries(results)).toEqual(expected);
    expect(started).toEqual(Object.keys(expected));
  });

  test('gives a run the whole lifecycle, and keeps the output of one run', () => {
    expect(results['cases.Plain#passes']).toMatchObject({
      runs: 3,
      displayName: 'passes, plainly',
      output: 'baseAll all new baseEach each passes after baseAfter afterAll baseAfterAll ',
    });
    expect(results['cases.Features#extended']!.output).toBe('greeted ');
    expect(results['cases.Features$Inner#moves[2]']!.displayName).toContain('x=2');
  });

  test('describes a failure with its values and its line', () => {
    const { failure } = results['cases.Plain#fails']!;
    expect(failure).toMatchObject({ kind: 'assertion', expected: '2', actual: '1' });
    expect(failure!.stack!.at(-1)).toEqual({
      className: 'cases.Plain',
      method: 'fails',
      file: 'Cases.java',
      line: 41,
      project: true,
    });
  });

  test.each(['junit-5.4', 'junit-6'])('the launcher of %s does what the direct calls do', async (version) => {
    const configured = {
      ...withJars(spec, jars(version)),
      jvmArgs: ['-Djunit.jupiter.execution.parallel.enabled=true'],
    };
    const launched = await run(configured, [...classes, 'cases.Route'], { mode: 'stress', runs: 1 });
    expect(summaries(launched)).toEqual({ ...expected, 'cases.Route#isDirect': containing('failed') });
    for (const [id, { output }] of Object.entries(results)) expect(launched[id]!.output, id).toBe(output);
  });

  test('selects one invocation, an abstract class, an inherited inner class and a main method', async () => {
    const names = [
      'cases.Route',
      'cases.Features#odd[3]',
      'cases.Base#inherited',
      'cases.Plain$Shared#inheritedNested',
      'cases.Program#main',
    ];
    const selected = await run(spec, names, { mode: 'stress' });
    expect(summaries(selected)).toEqual({
      'cases.Route#isDirect': 'passed',
      'cases.Features#odd[3]': 'passed',
      'cases.Plain#inherited': 'passed',
      'cases.Plain$Shared#inheritedNested': 'passed',
      'cases.Program#main': 'passed',
    });
    expect(selected['cases.Program#main']!.output).toBe('main with 0 ');
  });

  test('names what is missing from the classpath', async () => {
    await expect(run(spec, ['cases.Typo'], { mode: 'stress' })).rejects.toThrow('cases.Typo is not on the classpath');
    const noLauncher = withJars(
      spec,
      bundledJUnit.filter((jar) => !jar.includes('platform-launcher')),
    );
    await expect(run(noLauncher, ['cases.Features'], { mode: 'stress' })).rejects.toThrow(
      'needs junit-platform-launcher',
    );
  });

  test('runs parameterized classes and timed tests', async () => {
    const found = await run(withJars(compile('templates'), jars('junit-6')), ['cases.Templates', 'cases.Timed']);
    expect(summaries(found)).toEqual({
      'cases.Templates#whole[1]': 'passed',
      'cases.Templates#whole[2]': 'passed',
      'cases.Templates#sum[1][1]': 'passed',
      'cases.Templates#sum[1][2]': 'passed',
      'cases.Templates#sum[2][1]': containing('failed: sum'),
      'cases.Templates#sum[2][2]': 'passed',
      'cases.Timed#overruns': containing('timed out after 1 second'),
      'cases.Timed#isInTime': 'passed',
    });
    expect(found['cases.Timed#overruns']!.failure!.kind).toBe('timeout');
  });
});

test('JUnit 4 and 3, with rules and runners', async () => {
  const spec = compile('junit4', jars('junit-4.12'));
  for (const results of [
    await run(spec, ['cases.Cases'], { mode: 'stress' }),
    await run(withJars(spec, bundledJUnit), ['cases.Cases']),
  ]) {
    expect(summaries(results)).toEqual({
      'cases.Cases$Lifecycle#passes': 'passed',
      'cases.Cases$Lifecycle#passesToo': 'failed: another test',
      'cases.Cases$Lifecycle#compares': 'failed: expected:<a[b]> but was:<a[c]>',
      'cases.Cases$Lifecycle#expects': 'passed',
      'cases.Cases$Lifecycle#overruns': 'failed: test timed out after 50 milliseconds',
      'cases.Cases$Lifecycle#ignored': 'skipped: until Monday',
      'cases.Cases$Lifecycle#assumes': 'skipped: not here',
      'cases.Cases$Rows#odd[1]': 'passed',
      'cases.Cases$Rows#odd[2]': 'failed: expected:<1> but was:<0>',
      'cases.Cases$Three#testOld': 'passed',
      'cases.Cases$Three#testOther': 'failed: another test',
      'cases.Cases$Dropped#neverRun': 'inconclusive: The test framework did not run this test.',
      'cases.Cases$Invalid#notPublic': containing('should be public'),
    });
    expect(results['cases.Cases$Lifecycle#passes']!.output).toBe(
      'classRule all rule each passes after /rule afterAll /classRule ',
    );
    expect(results['cases.Cases$Three#testOld']!.output).toBe('setUp old ');
    expect(results['cases.Cases$Lifecycle#compares']!.failure).toMatchObject({ expected: 'ab', actual: 'ac' });
    expect(results['cases.Cases$Lifecycle#overruns']!.failure!.kind).toBe('timeout');
  }
});

test("a timed test's watchdog neither hides a race nor causes one", async () => {
  expect(summaries(await run(compile('junit4'), ['cases.Watched'], { runs: 100 }))).toEqual({
    'cases.Watched#right': 'passed',
    'cases.Watched#wrong': 'failed: expected:<3> but was:<2>',
  });
});

test('TestNG, with data providers, dependencies and pools', async () => {
  const results = await run(compile('testng', jars('testng')), ['cases.Cases']);
  expect(summaries(results)).toEqual({
    'cases.Cases$Lifecycle#passes': 'passed',
    'cases.Cases#first': 'passed',
    'cases.Cases#depends': 'passed',
    'cases.Cases$Lifecycle#odd[1]': 'passed',
    'cases.Cases$Lifecycle#odd[2]': 'failed: expected [1] but found [0]',
    'cases.Cases$Lifecycle#brokenRows': 'failed: no rows',
    'cases.Cases$Lifecycle#expects': 'passed',
    'cases.Cases$Lifecycle#overruns': containing("didn't finish within the time-out 50"),
    'cases.Cases$Lifecycle#pooled': 'passed',
    'cases.Cases$Lifecycle#disabled': 'skipped: The test is disabled.',
    'cases.Cases$Lifecycle#skips': 'skipped: not here',
    'cases.Cases$Whole#implied': 'failed: no database',
  });
  expect(results['cases.Cases$Lifecycle#passes']!.output).toBe('all each passes after afterAll ');
  expect(results['cases.Cases#depends']!.output).toBe('first depends ');
  expect(results['cases.Cases$Lifecycle#odd[2]']!.failure).toMatchObject({ expected: '1', actual: '0' });
});
