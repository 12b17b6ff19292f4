// The image on which a JVM starts sooner. The tests share one cache, and each goes on from the one before.

import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { filesUnder, namesIn } from '../../../server/run/files';
import { findJdk } from '../../../server/run/jdk';
import { Session } from '../../../server/run/session';
import { folderWith, removeFolders } from '../../unit/projects/folders';
import { results, root, type Results } from '../projects/cli';

afterAll(removeFolders);

describe.runIf(process.platform === 'linux')('the image', () => {
  const cache = path.join(folderWith(), 'a spacé');
  const area = (name: string) => path.join(cache, 'v1', name);
  const fileInImage = (name: string) => filesUnder(area('jdk-image')).find((file) => path.basename(file) === name)!;
  const { home } = findJdk();
  const jdk = folderWith({ release: fs.readFileSync(path.join(home, 'release')) });
  for (const name of ['bin', 'lib']) fs.symlinkSync(path.join(home, name), path.join(jdk, name));
  const source = path.join(root, 'examples/basics/CounterTest.java');

  const cli = (args: string[], env = {}) =>
    results([...args, '--java-home', jdk], { env: { INTERLEAVE_CACHE: cache, ...env } });
  const run = (flags: string[] = [], env = {}) => cli(['run', source, '--seed', '1', '--time', '120', ...flags], env);
  const startsOf = ({ stderr }: Results) =>
    [...stderr.matchAll(/^> .*(-XXaltjvm|--patch-module)/gm)].map(([, how]) =>
      how === '-XXaltjvm' ? 'image' : 'patch',
    );
  const findingOf = ({ tests: [one] }: Results) => [one?.verdict, one?.runs, one?.failure?.steps, one?.races];
  let first: Results;

  test('is not waited for by the first run', async () => {
    first = await run();
    expect([first.verdicts, startsOf(first)]).toEqual([{ countsEveryView: 'failed' }, ['patch']]);
    expect(namesIn(area('jdk-image'))).toEqual([]);
  });

  test('is not built in a cache that it would crowd', async () => {
    expect(startsOf(await run([], { INTERLEAVE_CACHE_MB: '200' }))).toEqual(['patch']);
  });

  test('is built by two runs at once, which find what the first did', async () => {
    for (const later of await Promise.all([run(), run()])) {
      expect([startsOf(later), findingOf(later)]).toEqual([['image'], findingOf(first)]);
    }
    expect([namesIn(area('jdk-image')).length, namesIn(area('scratch'))]).toEqual([1, []]);
  });

  test("replays the first run's failure, with the patched classes shared", async () => {
    const log = path.join(folderWith(), 'classes.log');
    const replayed = await cli(['replay', first.tests[0]!.failure!.replay!, `--jvm-arg=-Xlog:class+load:file=${log}`]);
    expect(replayed.tests[0]).toMatchObject({
      replayed: { status: 'reproduced' },
      failure: { steps: findingOf(first)[2] },
    });
    expect(/InterleaveHooks source: (.*)/.exec(fs.readFileSync(log, 'utf8'))?.[1]).toBe('shared objects file');
  });

  test('works under options with which the JVM cannot use the archive', async () => {
    const later = await run(['--jvm-arg=-XX:ObjectAlignmentInBytes=32']);
    expect([startsOf(later), findingOf(later)]).toEqual([['image'], findingOf(first)]);
  });

  test('gives way to the patch when the user turns sharing off', async () => {
    expect(startsOf(await run(['--jvm-arg=-Xshare:off']))).toEqual(['patch']);
  });

  test('gives way to the patch when damage that left no trace keeps the JVM from starting', async () => {
    const library = fileInImage('libjvm.so');
    const times = path.join(folderWith({ times: '' }), 'times');
    execFileSync('touch', ['-r', library, times]);
    fs.writeFileSync(library, Buffer.alloc(4096), { flag: 'r+' });
    execFileSync('touch', ['-r', times, library]);
    const later = await run();
    expect([startsOf(later), findingOf(later)]).toEqual([['image', 'patch'], findingOf(first)]);
  });

  test('is built again, when half written, while the editor is idle', async () => {
    fs.truncateSync(fileInImage('classes.jsa'), 100_000);
    vi.stubEnv('INTERLEAVE_CACHE', cache);
    const session = new Session({ keepWarm: true });
    const click = async () => {
      let log = '';
      const options = { mode: 'explore', runs: 1000, seconds: 120, seed: 1 } as const;
      const request = { targets: [source], options, setup: { javaHome: jdk } };
      const { tests } = await session.run(request, { onLog: (text) => (log += text) }, new AbortController().signal);
      return [tests[0]?.verdict, /-XXaltjvm|--patch-module/.exec(log)?.[0]];
    };
    try {
      expect(await click()).toEqual(['failed', '--patch-module']);
      await expect.poll(() => fs.statSync(fileInImage('classes.jsa')).size, { timeout: 200_000 }).not.toBe(100_000);
      expect(await click()).toEqual(['failed', '-XXaltjvm']);
    } finally {
      await session.dispose();
      vi.unstubAllEnvs();
    }
  });

  test('is not used for a JDK that was upgraded in place', async () => {
    fs.appendFileSync(path.join(jdk, 'release'), 'BUILD="later"\n');
    const later = await run();
    expect([startsOf(later), findingOf(later)]).toEqual([['patch'], findingOf(first)]);
  });
});
