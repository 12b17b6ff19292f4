import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { filesUnder } from '../../../server/run/files';
import { findJdk } from '../../../server/run/jdk';
import { folderWith, removeFolders, write } from '../../unit/projects/folders';
import { CLI, copyOf, interleave, isRunning, pidIn, results, root, start } from './cli';

afterAll(removeFolders);

const counter = (folder: string) => ['run', path.join(folder, 'CounterTest.java'), '--seed', '1', '--time', '120'];
const FOUND = { status: 1, verdicts: { countsEveryView: 'failed' } };

// Windows has neither signals nor permission bits of this kind.
describe.runIf(process.platform !== 'win32')('on POSIX', () => {
  async function startEndlessTest() {
    const folder = folderWith({
      'EndlessTest.java': `import java.nio.file.*;
        class EndlessTest { @org.junit.jupiter.api.Test void goesOn() throws Exception {
          if (!Files.exists(Path.of("pid"))) Files.writeString(Path.of("pid"), "" + ProcessHandle.current().pid());
        } }`,
    });
    const started = start(['run', folder, '--mode', 'stress', '--runs', '2000000000', '--time', '200']);
    return { ...started, jvm: await pidIn(path.join(folder, 'pid')) };
  }

  test('Ctrl-C ends the JVM, and shows what there is', async () => {
    const { child, ended, jvm } = await startEndlessTest();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      status: 130,
      stdout: expect.stringContaining('INCONCLUSIVE'),
      stderr: 'interleave: interrupted.\n',
    });
    expect(isRunning(jvm)).toBe(false);
  });

  test('a JVM that is killed gives no pass', async () => {
    const { ended, jvm } = await startEndlessTest();
    process.kill(jvm, 'SIGKILL');
    expect(await ended).toMatchObject({ status: 3, stdout: expect.stringMatching(/INCONCLUSIVE.*JVM/s) });
  });

  test('Ctrl-C ends a build, and what the build started', async () => {
    const folder = folderWith({
      'pom.xml': '<project/>',
      'ATest.java': '',
      mvnw: 'sleep 200 &\necho $! > pid\nwait\n',
    });
    const { child, ended } = start(['run', path.join(folder, 'ATest.java')]);
    const grandchild = await pidIn(path.join(folder, 'pid'));
    child.kill('SIGINT');
    expect((await ended).status).toBe(130);
    await expect.poll(() => isRunning(grandchild)).toBe(false);
  });

  describe('a read-only project', () => {
    // Root would write there all the same, so it gives up that right.
    const command = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override', ...CLI] : CLI;
    async function whileReadOnly<T>(folder: string, work: () => Promise<T>): Promise<T> {
      const before = filesUnder(folder);
      fs.chmodSync(folder, 0o555);
      const result = await work().finally(() => fs.chmodSync(folder, 0o755));
      expect(filesUnder(folder)).toEqual(before);
      return result;
    }

    test('of loose files runs', async () => {
      const folder = copyOf('examples/basics');
      expect(await whileReadOnly(folder, () => results(counter(folder), { command }))).toMatchObject(FOUND);
    });

    test('that Maven must write to says so', async () => {
      const folder = copyOf('examples/maven');
      const ended = await whileReadOnly(folder, () => interleave(['run', folder], { command }));
      expect(ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/read-only.*writable copy/s) });
    });
  });

  test('a JDK that is upgraded in place gets nothing that was cached for the old one', async () => {
    const { home } = findJdk();
    const jdk = folderWith({ release: fs.readFileSync(path.join(home, 'release')) });
    for (const name of ['bin', 'lib']) fs.symlinkSync(path.join(home, name), path.join(jdk, name));
    const run = () => results([...counter(path.join(root, 'examples/basics')), '--java-home', jdk]);
    expect(await run()).toMatchObject({ ...FOUND, tools: ['javac'] });
    fs.appendFileSync(path.join(jdk, 'release'), 'BUILD="later"\n');
    expect(await run()).toMatchObject({ ...FOUND, tools: ['javac'], stderr: expect.stringMatching(/\.jar prepare$/m) });
  });
});

describe('the cache', () => {
  const cache = folderWith();
  // Too small for an image, which has tests of its own.
  const env = { INTERLEAVE_CACHE: cache, INTERLEAVE_CACHE_MB: '200' };
  const run = () => results(counter(path.join(root, 'examples/basics')), { env });

  test('is filled by two runs at once', async () => {
    expect(await Promise.all([run(), run()])).toMatchObject([FOUND, FOUND]);
    expect(fs.readdirSync(path.join(cache, 'v1', 'scratch'))).toEqual([]);
  });

  test('gives Node no compiled code that was damaged without a trace', async () => {
    const [code] = filesUnder(path.join(cache, 'v1', 'node-code')).filter((file) => !file.endsWith('.entry.json'));
    fs.writeFileSync(code!, fs.readFileSync(code!).fill(0xff, 4096));
    fs.writeFileSync(path.join(code!, '..', '.entry.json'), '{ "files": {} }');
    expect(await run()).toMatchObject(FOUND);
    expect(fs.readFileSync(path.join(code!, '..', '.entry.json'), 'utf8')).not.toBe('{ "files": {} }');
  });

  test('is mended after each of its files was cut in half', async () => {
    for (const file of filesUnder(cache).filter((one) => !one.endsWith('.entry.json')))
      fs.truncateSync(file, fs.statSync(file).size >> 1);
    expect(await run()).toMatchObject({ ...FOUND, tools: ['javac'] });
  });
});

describe('a full disk', () => {
  /** The command line, with each write under `folder` failing part of the way through. */
  function withFull(folder: string): string[] {
    const preload = `const fs = require('node:fs'), write = fs.writeFileSync;
      fs.writeFileSync = (file, data, ...rest) => {
        if (!String(file).startsWith(${JSON.stringify(folder)})) return write(file, data, ...rest);
        write(file, data.slice(0, 3));
        throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', path: file });
      };`;
    return [CLI[0]!, '--require', path.join(folderWith({ 'full.cjs': preload }), 'full.cjs'), CLI[1]!];
  }
  const args = counter(path.join(root, 'examples/basics'));

  test('under the cache is named as the cause', async () => {
    const cache = folderWith();
    const ended = await interleave(args, { command: withFull(cache), env: { INTERLEAVE_CACHE: cache } });
    expect(ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/the disk is full.*Free some space/s) });
  });

  test('under --out loses neither the result nor the files that were there', async () => {
    const out = folderWith();
    write(out, { 'interleave-report.html': 'earlier' });
    const ended = await results([...args, '--out', out], { command: withFull(out) });
    expect(ended).toMatchObject({
      ...FOUND,
      tests: [{ notes: expect.arrayContaining([expect.stringContaining('the disk is full')]) }],
    });
    expect(filesUnder(out).map((file) => fs.readFileSync(file, 'utf8'))).toEqual(['earlier']);
  });
});
