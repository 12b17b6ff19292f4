import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { replayTest, runTests } from '../../../server/run/jvm/client';
import type { JvmReplay, JvmResult, JvmSpec, Schedule } from '../../../server/run/jvm/types';
import { formatReplay, parseReplay } from '../../../server/run/replay/format';
import { compile, jdk, selector } from './support';

let spec: JvmSpec;
let found: JvmResult;
let passed: JvmResult;
let replay: JvmReplay;

beforeAll(async () => {
  spec = compile('replay');
  const results = await runTests(
    spec,
    [selector('Counter')],
    { mode: 'explore', runs: 1001, seconds: 60, seed: 1, jobs: 2 },
    {},
  );
  [found, passed] = results as [JvmResult, JvmResult];
  replay = { id: found.result.id, schedule: found.schedule!, options: {} };
});

test('jobs share the runs, and report one result for each test', () => {
  expect(found.result).toMatchObject({
    id: 'Counter#losesUpdate',
    verdict: 'failed',
    failure: { expected: '2', actual: '1' },
  });
  expect(passed.result).toMatchObject({ id: 'Counter#passes', verdict: 'passed', runs: 1001 });
});

test('breakpoints do not disturb a replay', async () => {
  const debuggerClasses = compile('debugger').classpath[0]!;
  let debugging: Promise<{ stdout: string }> | undefined;
  const onDebugPort = (port: number) => {
    debugging = promisify(execFile)(jdk.java, ['Debugger', String(port), '4000'], {
      cwd: debuggerClasses,
      env: { ...process.env, ...spec.env },
    });
  };
  const { result } = (await replayTest(spec, { ...replay, debug: true }, { onDebugPort }))!;
  expect(result.replayed).toEqual({ status: 'reproduced' });
  expect(result.failure!.steps).toEqual(found.result.failure!.steps);
  expect((await debugging!).stdout.trim().split(/\s+/)).toEqual(['seen=0', 'seen=0', 'disconnected']);
});

test('the limit at which a run counted as endless survives the replay file', async () => {
  const id = 'Runaway#counts';
  const endless = { ...replay.schedule, turns: [], workLimit: 1000, outcome: 'livelock' };
  const { schedule } = parseReplay(formatReplay({ test: id, java: jdk.feature, options: {}, schedule: endless }), id);
  const again = (await replayTest(spec, { id, schedule, options: {} }, {}))!;
  expect([again.result.replayed?.status, again.schedule?.workLimit]).toEqual(['reproduced', 1000]);
});

test('a replay that no debugger attaches to can be cancelled', async () => {
  const cancel = new AbortController();
  expect(
    await replayTest(spec, { ...replay, debug: true }, { onDebugPort: () => cancel.abort() }, cancel.signal),
  ).toBeUndefined();
});

test('a replay of a test that is gone, or with a damaged schedule, says so', async () => {
  await expect(replayTest(spec, { ...replay, id: 'Counter#renamed' }, {})).rejects.toThrow('no longer exists');
  const schedule = { ...replay.schedule, turns: [{ thread: 'one' }] } as unknown as Schedule;
  await expect(replayTest(spec, { ...replay, schedule }, {})).rejects.toThrow('thread has a value of the wrong type');
});
