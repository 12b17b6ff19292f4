import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { describeStep, failureMessage } from '../../../media/explain/wording';
import { replayTest, runTests } from '../../../server/run/jvm/client';
import type { JvmResult, JvmSpec } from '../../../server/run/jvm/types';
import { bundledJUnit, compile, jars, run, scratch, selector, summaries } from './support';

const RUNS = 40;

describe('libraries under the explorer', () => {
  let spec: JvmSpec;
  let results: JvmResult[];
  const resultOf = (id: string) => results.find(({ result }) => result.id === `Libraries$${id}`)!;

  beforeAll(async () => {
    spec = compile('libraries', [...jars('libraries'), ...bundledJUnit]);
    results = await runTests(spec, [selector('Libraries')], { mode: 'explore', runs: RUNS, seconds: 120, seed: 1 }, {});
  });

  test.each(['Mockito', 'AssertJ', 'Awaitility', 'Logback', 'Guava', 'Caffeine'])(
    '%s: a right test passes, and a wrong one fails',
    (library) => {
      const { result: right } = resultOf(`With${library}#right`);
      expect([right.verdict, right.runs], JSON.stringify(right)).toEqual(['passed', RUNS]);
      const { result: wrong } = resultOf(`With${library}#wrong`);
      expect([wrong.verdict, wrong.failure?.kind], JSON.stringify(wrong)).toEqual(['failed', 'assertion']);
    },
  );

  test("Mockito's timeout waits in virtual time", () => {
    expect(resultOf('WithMockito#rightWithTimeout').result).toMatchObject({ verdict: 'passed', runs: RUNS });
  });

  test('the real code of a spy is still interleaved', () => {
    expect(resultOf('WithMockito#wrongInASpy').result.failure).toMatchObject({ expected: '2', actual: '1' });
  });

  test("Logback's lines are the test's output", () => {
    expect(resultOf('WithLogback#right').result.output!.match(/logged 42/g)).toHaveLength(2);
  });

  test('a failure with Mockito replays in a new JVM, where Mockito has yet to start', async () => {
    const { result, schedule } = resultOf('WithMockito#wrong');
    const replayed = await replayTest(spec, { id: result.id, schedule: schedule!, options: {} }, {});
    expect(replayed!.result.replayed).toEqual({ status: 'reproduced' });
  });
});

test("JaCoCo's probes are neither steps nor races", async () => {
  const agent = `-javaagent:${jars('jacoco')[0]}=destfile=${path.join(scratch, 'jacoco.exec')}`;
  const results = await run({ ...compile('replay'), jvmArgs: [agent] }, ['Counter'], { runs: 200 });
  expect(summaries(results)).toEqual({
    'Counter#losesUpdate': 'failed: expected: <2> but was: <1>',
    'Counter#passes': 'passed',
  });
  const { failure, races } = results['Counter#losesUpdate']!;
  expect(JSON.stringify(failure!.steps)).not.toMatch(/jacoco|boolean\[/i);
  expect(new Set(races.map(({ target }) => target))).toEqual(new Set(['Counter.count']));
});

describe('a hostile test gets a verdict or a reason, and the next one still runs', () => {
  const matching = (pattern: RegExp) => expect.stringMatching(pattern);
  let spec: JvmSpec;
  beforeAll(() => void (spec = { ...compile('hostile'), jvmArgs: ['-Xmx64m'] }));

  test('whatever it does to its JVM', async () => {
    const results = await run(spec, ['Hostile'], { runs: 1, seconds: 200 });
    expect(summaries(results)).toEqual({
      'Hostile#exits': 'failed: The test called System.exit(3)',
      'Hostile#halts': matching(/^failed: .*(exit|halt)\(4\)/),
      'Hostile#floods': 'passed',
      'Hostile#closesStdout': 'passed',
      'Hostile#printsAfterThat': 'passed',
      'Hostile#runsOutOfMemory': matching(/^(failed|inconclusive): .*(memory|heap space)/i),
      'Hostile#overflowsStack': matching(/^failed: .*StackOverflow/),
      'Hostile#loopsForEver': matching(/^failed: Livelock/),
      'Hostile#blocksOnSocket': matching(/^inconclusive: .*socket/),
      'Hostile#startsThousandThreads': 'passed',
      'Hostile#last': 'passed',
    });
    const exit = results['Hostile#exits']!.failure!;
    expect([failureMessage(exit), describeStep(exit.steps.at(-1)!)]).toEqual([
      'The test called System.exit(3)',
      'call System.exit(3)',
    ]);
    expect(results['Hostile#floods']!.output).toMatch(/^0x+\r?\n[^]*bytes left out[^]*49999x+\r?\n$/);
    expect(results['Hostile#floods']!.output!.length).toBeLessThan(40_000);
    expect(results['Hostile#printsAfterThat']!.output).toBe('still here');
  });

  test('if only the time limit ends it', async () => {
    expect(summaries(await run(spec, ['Endless'], { runs: 1, seconds: 1 }))).toEqual({
      'Endless#counts': matching(/^inconclusive: .*time limit.*Hostile.java:\d+/),
      'Endless#backtracks': matching(/^inconclusive: .*Hostile.java:\d+/),
      'Endless#last': 'passed',
    });
  });
});
