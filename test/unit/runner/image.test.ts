import fs from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { cacheRoot } from '../../../server/run/cache/entries';
import type { Jdk } from '../../../server/run/jdk';
import { allowsImage } from '../../../server/run/jvm/launch';
import { buildImage, canBuildImage, findImage } from '../../../server/run/jvm/runtime/image';
import { folderWith, removeFolders } from '../projects/folders';

const patch = { jar: 'runner.jar', moduleOptions: [], options: [], isNew: false };
/** Node refuses a JVM's options, as a JVM that can make no image would refuse the work. */
const jdk = { java: process.execPath, feature: 17 } as Jdk;
const diskWith = (bytes: number) =>
  vi.spyOn(fs, 'statfsSync').mockReturnValue({ bavail: bytes, bsize: 1 } as fs.StatsFs);

beforeEach(() => {
  vi.stubEnv('INTERLEAVE_CACHE', folderWith());
  diskWith(2 ** 40);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});
afterAll(removeFolders);

test('an image is built only on Linux, and only on a disk with room to spare', () => {
  expect((['linux', 'win32', 'darwin'] as const).map((system) => canBuildImage(patch, system))).toEqual([
    true,
    false,
    false,
  ]);
  diskWith(200 * 2 ** 20);
  expect(canBuildImage(patch, 'linux')).toBe(false);
});

test('a build that fails is logged, leaves nothing, and is tried again only a day later', async () => {
  const onLog = vi.fn();
  await buildImage(jdk, patch, { listener: { onLog }, signal: new AbortController().signal });
  expect(onLog).toHaveBeenCalledWith(expect.stringContaining('starts without class data sharing'));
  expect([findImage(jdk, patch), fs.readdirSync(path.join(cacheRoot(), 'scratch'))]).toEqual([undefined, []]);
  expect(canBuildImage(patch, 'linux')).toBe(false);
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 25 * 3_600_000);
  expect(canBuildImage(patch, 'linux')).toBe(true);
});

test('a build that is cancelled does not count as failed', async () => {
  await buildImage(jdk, patch, { listener: {}, signal: AbortSignal.abort() });
  expect(canBuildImage(patch, 'linux')).toBe(true);
});

test('a cache that takes no writes only goes without an image', async () => {
  const onLog = vi.fn();
  cacheRoot();
  for (const write of ['mkdtempSync', 'writeFileSync'] as const) {
    vi.spyOn(fs, write).mockImplementation(() => {
      throw new Error('EROFS');
    });
  }
  await buildImage(jdk, patch, { listener: { onLog }, signal: new AbortController().signal });
  expect(onLog).toHaveBeenCalledWith(expect.stringContaining('EROFS'));
});

test.each([
  ['-ea --add-opens=java.base/java.lang=ALL-UNNAMED -Dmail=a@b', true],
  ['-XX:SharedArchiveFile=own.jsa', false],
  ['--patch-module=java.sql=x', false],
  ['-ea @more-options', false],
])('with %s, the image is allowed: %s', (line, isAllowed) => {
  expect(allowsImage({ classpath: [], jvmArgs: line.split(' '), env: {} })).toBe(isAllowed);
  expect(allowsImage({ classpath: [], jvmArgs: [], env: { JDK_JAVA_OPTIONS: line } })).toBe(isAllowed);
});
