import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { cachedFolder, cacheRoot, findEntry, fingerprint, scratchFolder } from '../../../server/run/cache/entries';
import { pruneCache } from '../../../server/run/cache/pruning';
import { readRecord, writeRecord } from '../../../server/run/cache/records';
import { withLock } from '../../../server/run/cache/lock';
import { edit, folderWith, removeFolders, write } from './folders';

beforeEach(() => void vi.stubEnv('INTERLEAVE_CACHE', folderWith()));
afterEach(() => void vi.unstubAllEnvs());
afterAll(removeFolders);

const entry = (key: string, text: string) =>
  cachedFolder('area', key, async (folder) => write(folder, { 'a/file': text }));
const textOf = (folder: string) => fs.readFileSync(path.join(folder, 'a/file'), 'utf8');
const deadPid = () => spawnSync(process.execPath, ['--version']).pid;
const task = (signal = new AbortController().signal) => ({ listener: {}, signal });

// Windows keeps a user's application data private by itself.
test.runIf(process.platform !== 'win32')('only its user can enter the cache', () => {
  fs.chmodSync(cacheRoot(), 0o777);
  expect(fs.statSync(cacheRoot()).mode & 0o777).toBe(0o700);
});

test('an entry is built once, and two runs that build it at once get the same one', async () => {
  const [first, second] = await Promise.all([entry('k', 'first'), entry('k', 'second')]);
  expect([second, textOf(await entry('k', 'third'))]).toEqual([first, 'first']);
});

test.each<[string, (folder: string) => void]>([
  ['a truncated file', (folder) => fs.truncateSync(path.join(folder, 'a/file'), 1)],
  ['a missing file', (folder) => fs.rmSync(path.join(folder, 'a'), { recursive: true })],
  ['half a manifest', (folder) => fs.truncateSync(path.join(folder, '.entry.json'), 5)],
  ['an empty manifest', (folder) => write(folder, { '.entry.json': '{}' })],
])('an entry with %s is built again', async (_, damage) => {
  damage(await entry('k', 'old'));
  expect(textOf(await entry('k', 'new'))).toBe('new');
});

test('a build that fails leaves nothing', async () => {
  await expect(cachedFolder('area', 'k', () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  expect([findEntry('area', 'k'), fs.readdirSync(path.join(cacheRoot(), 'scratch'))]).toEqual([undefined, []]);
});

test('a damaged record reads as missing', () => {
  writeRecord('area', 'k', { jar: 'a.jar' });
  expect(readRecord('area', 'k')).toEqual({ jar: 'a.jar' });
  edit(path.join(cacheRoot(), 'area', 'k.json'), 'a.jar', 'b.jar');
  expect(readRecord('area', 'k')).toBeUndefined();
});

test('an entry and a record of version 1 are read', () => {
  fs.cpSync(path.join(__dirname, '../../fixtures/formats/cache/v1'), cacheRoot(), { recursive: true });
  // Git keeps no times.
  fs.utimesSync(path.join(cacheRoot(), 'area/key/file'), 1000, 1000);
  expect(findEntry('area', 'key')).toBe(path.join(cacheRoot(), 'area', 'key'));
  expect(readRecord('origins', 'cf0b9901967f5e84ceb0')).toEqual({
    root: '/shop',
    setup: { classpath: ['/shop/classes'], jvmArgs: ['-Dregion=eu'] },
  });
});

test('pruning takes what was used longest ago, and what dead runs left', async () => {
  vi.stubEnv('INTERLEAVE_CACHE_MB', '1');
  for (const [days, key] of ['used', 'old', 'older', 'oldest'].entries()) {
    const then = new Date(Date.now() - days * 86_400_000);
    fs.utimesSync(await entry(key, 'x'.repeat(400_000)), then, then);
  }
  const live = scratchFolder();
  write(path.dirname(live), { [`${deadPid()}-x/file`]: '' });
  pruneCache();
  expect(fs.readdirSync(path.join(cacheRoot(), 'area')).sort()).toEqual(['old', 'used']);
  expect(fs.readdirSync(path.dirname(live))).toEqual([path.basename(live)]);
});

test('one run at a time builds a folder, and the wait can be cancelled', async () => {
  const events: string[] = [];
  const build = (signal?: AbortSignal) =>
    withLock('folder', task(signal), async () => {
      events.push('start');
      await sleep(50);
      events.push('end');
    });
  const builds = [build(), build()];
  await expect(build(AbortSignal.abort())).rejects.toThrow();
  await Promise.all(builds);
  expect(events).toEqual(['start', 'end', 'start', 'end']);
});

test("a dead run's lock is taken over", async () => {
  write(cacheRoot(), { [`locks/${fingerprint('folder')}`]: String(deadPid()) });
  expect(await withLock('folder', task(AbortSignal.timeout(20_000)), async () => 'built')).toBe('built');
});
