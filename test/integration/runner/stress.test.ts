import { beforeAll, expect, test } from 'vitest';
import type { JvmSpec } from '../../../server/run/jvm/types';
import type { RunOptions } from '../../../server/run/request';
import { compile, run, summaries } from './support';

let spec: JvmSpec;
beforeAll(() => void (spec = compile('stress')));

const stress = (methods: string[], options: Partial<RunOptions>) =>
  run(
    spec,
    methods.map((method) => `Stress#${method}`),
    { mode: 'stress', ...options },
  );

test('counts failures, groups them by cause, and keeps the output of the first', async () => {
  const results = await stress(['twoCauses', 'needsFreshStatics', 'uncaught'], { runs: 100 });
  const result = results['Stress#twoCauses']!;
  expect(result).toMatchObject({
    mode: 'stress',
    verdict: 'failed',
    runs: 100,
    output: 'run 3',
    stress: { failures: 35 },
  });
  expect(result.stress!.groups.map(({ count, firstRun, failure }) => [count, firstRun, failure.kind])).toEqual([
    [25, 3, 'assertion'],
    [10, 10, 'exception'],
  ]);
  expect(result.stress!.histogram.reduce((sum, bar) => sum + bar.runs, 0)).toBe(100);
  expect(results['Stress#needsFreshStatics']!.stress!.groups).toMatchObject([{ count: 99, firstRun: 2 }]);
  expect(results['Stress#uncaught']).toMatchObject({
    stress: { failures: 100 },
    failure: { thread: 'right', message: 'on a worker' },
  });
});

test('can start each run with fresh statics', async () => {
  const results = await stress(['needsFreshStatics'], { runs: 20, freshStatics: true });
  expect(results['Stress#needsFreshStatics']).toMatchObject({
    verdict: 'passed',
    runs: 20,
    stress: { freshStatics: true },
  });
});

test('noise exposes a lost update, stops there if asked, and breaks no correct test', async () => {
  const results = await stress(['lostUpdate', 'lockedUpdate'], {
    runs: 1000,
    seconds: 20,
    noise: true,
    untilFailure: true,
  });
  const { runs, stress: found } = results['Stress#lostUpdate']!;
  expect(found).toMatchObject({ failures: 1, noise: true, groups: [{ firstRun: runs }] });
  expect(results['Stress#lockedUpdate']!.verdict).toBe('passed');
});

test('a sweep gives each thread count to the test, even in a constant', async () => {
  const { sweep, runs } = (await stress(['failsWithFourThreads'], { runs: 30, threads: [1, 2, 4] }))[
    'Stress#failsWithFourThreads'
  ]!;
  expect(runs).toBe(90);
  expect(sweep).toMatchObject([
    { threads: 1, runs: 30, failures: 0 },
    { threads: 2, runs: 30, failures: 0 },
    { threads: 4, runs: 30, failures: 30 },
  ]);
  for (const point of sweep!) expect(point.runsPerSecond).toBeGreaterThan(0);
});

test('a hang gives a thread dump with the lock cycle, and the next test still runs', async () => {
  const results = await stress(['deadlock', 'leavesPools', 'lostSignal', 'exits', 'lockedUpdate'], { runs: 5 });
  const { kind, cycle, threads } = results['Stress#deadlock']!.failure!;
  expect([kind, cycle]).toEqual(['deadlock', ['left', 'right']]);
  expect(threads).toMatchObject([
    { thread: 'main', state: 'join', waitsFor: 'left' },
    { thread: 'left', state: 'lock', waitsFor: 'ReentrantLock#1', heldBy: 'right', holds: ['Account#1'] },
    { thread: 'right', state: 'lock', waitsFor: 'Account#1', heldBy: 'left', holds: ['ReentrantLock#1'] },
  ]);
  expect(results['Stress#lostSignal']!.failure).toMatchObject({
    kind: 'deadlock',
    threads: [{ state: 'park', waitsFor: 'CountDownLatch#1' }],
  });
  expect(summaries(results)).toMatchObject({
    'Stress#exits': expect.stringMatching(/^inconclusive: The JVM exited with status 7.*System\.exit/),
    'Stress#lockedUpdate': 'passed',
  });
});

test('a run that outlasts the limit is a failure only if earlier ones were far quicker', async () => {
  const results = await stress(['spinsInRunThree', 'slow'], { runs: 5, seconds: 3 });
  expect(results['Stress#spinsInRunThree']).toMatchObject({
    runs: 3,
    failure: { kind: 'timeout', threads: [{ state: 'running' }] },
  });
  expect(summaries(results)['Stress#slow']).toMatch(
    /^inconclusive: Run 1 had not ended after \d+ s, and was at Stress.java:\d+/,
  );
});
