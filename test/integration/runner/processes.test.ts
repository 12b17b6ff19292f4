import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { assetPath } from '../../../server/assets';
import { keepJvmWarm } from '../../../server/run/jvm/client';
import type { JvmSpec } from '../../../server/run/jvm/types';
import { isRunning } from '../projects/cli';
import { compile, run, scratch, summaries } from './support';

const endless = { runs: 2 ** 31, seconds: 600 };
const patiently = { timeout: 60_000, interval: 20 };
let compiled: JvmSpec;
let spec: JvmSpec;
let pids: string;

beforeAll(() => void (compiled = compile('faults')));
beforeEach(() => {
  pids = fs.mkdtempSync(path.join(scratch, 'pids-'));
  spec = { ...compiled, jvmArgs: [`-Dpids=${pids}`, `-Dclasses=${compiled.classpath[0]}`] };
});
afterEach(() => keepJvmWarm(false));

/** Waits for the test in the JVM to write it. */
const pidOf = (name: 'jvm' | 'child') =>
  vi.waitFor(() => {
    const pid = Number(fs.readFileSync(path.join(pids, name), 'utf8'));
    expect(pid).toBeGreaterThan(0);
    return pid;
  }, patiently);

test('a JVM that is killed in mid-run costs one test, with the reason', async () => {
  const running = run(spec, ['Faults#startsChildAndHangs', 'Faults#next'], { mode: 'stress', seconds: 600 });
  process.kill(await pidOf('jvm'), 'SIGKILL');
  expect(summaries(await running)).toEqual({
    'Faults#startsChildAndHangs': expect.stringMatching(/^inconclusive: The JVM (was killed|exited)/),
    'Faults#next': 'passed',
  });
});

test('an invocation that ends the JVM does not hide the later ones', async () => {
  expect(summaries(await run(spec, ['Faults#haltsInRowTwo'], { mode: 'stress' }))).toEqual({
    'Faults#haltsInRowTwo[1]': 'passed',
    'Faults#haltsInRowTwo[2]': expect.stringContaining('exited with status 9'),
    'Faults#haltsInRowTwo[3]': 'passed',
  });
});

test('cancelling reports the runs so far, starts no more tests and leaves no JVM', async () => {
  const cancel = new AbortController();
  const results = await run(
    spec,
    ['Faults#tellsPid', 'Faults#next'],
    endless,
    { onProgress: (_, runs) => runs > 1 && cancel.abort() },
    cancel.signal,
  );
  expect(summaries(results)).toEqual({
    'Faults#tellsPid': expect.stringMatching(/^inconclusive: Cancelled after \d+ runs/),
  });
  expect(isRunning(await pidOf('jvm'))).toBe(false);
});

test.each(['SIGINT', 'SIGKILL'] as const)(
  'after the client gets %s, its JVM and what that started end too',
  async (signal) => {
    // It sits in dist/, from where the client finds the runner.
    const script = assetPath(`client-${process.pid}.tmp.js`);
    const call = [spec, [{ className: 'Faults', method: 'startsChildAndHangs' }], { mode: 'stress', ...endless }, {}];
    const contents = `require('./server/run/jvm/client').runTests(...${JSON.stringify(call)})`;
    buildSync({ stdin: { contents, resolveDir: assetPath('..') }, bundle: true, platform: 'node', outfile: script });
    const client = spawn(process.execPath, [script], { stdio: 'inherit' });
    try {
      const started = [await pidOf('jvm'), await pidOf('child')];
      expect(started.map(isRunning)).toEqual([true, true]);
      client.kill(signal);
      await once(client, 'exit');
      await vi.waitFor(() => expect(started.filter(isRunning)).toEqual([]), patiently);
    } finally {
      client.kill();
      fs.rmSync(script);
    }
  },
);

test('a JVM that cannot start says why', async () => {
  await expect(run({ ...spec, jvmArgs: ['-Xnonsense'] }, ['Faults#next'], { mode: 'stress' })).rejects.toMatchObject({
    message: expect.stringContaining('Unrecognized option: -Xnonsense'),
    remedy: expect.stringContaining('JVM arguments'),
  });
});

test('a warm JVM serves the next run, with the classes as they are then', async () => {
  await keepJvmWarm(true);
  const startsOfJvms: string[] = [];
  const listener = { onLog: (text: string) => void (text.startsWith('> ') && startsOfJvms.push(text)) };
  await run(spec, ['Faults#next'], { mode: 'stress' }, listener);
  const other = { ...compile('replay'), jvmArgs: spec.jvmArgs };
  expect(summaries(await run(other, ['Counter#passes'], { mode: 'stress' }, listener))).toEqual({
    'Counter#passes': 'passed',
  });
  expect(startsOfJvms).toHaveLength(1);
  await run({ ...spec, env: { ...spec.env, CHANGED: '1' } }, ['Faults#next'], { mode: 'stress' }, listener);
  expect(startsOfJvms).toHaveLength(2);
});

test('a test sees what it would in a plain run, whatever the length of the classpath and the options', async () => {
  const program = compile('program');
  const padding = Array.from({ length: 2000 }, (_, index) => path.join(scratch, 'x'.repeat(100), `${index}.jar`));
  const results = await run(
    {
      ...program,
      classpath: [...program.classpath, ...padding],
      jvmArgs: ['-Dquoted=a "b" \\n #c', `-Dlong=${'x'.repeat(140_000)}`],
      env: { ...program.env, FROM_SPEC: 'yes' },
    },
    ['cases.Environment'],
  );
  expect(Object.values(summaries(results))).toEqual(Array(6).fill('passed'));
});
