import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { formatReplay, parseReplay } from '../../../server/run/replay/format';
import { loadReplay, saveReplay } from '../../../server/run/replay/store';
import { folderWith, removeFolders } from './folders';

beforeEach(() => void vi.stubEnv('INTERLEAVE_CACHE', folderWith()));
afterEach(() => void vi.unstubAllEnvs());
afterAll(removeFolders);

const fixture = fs.readFileSync(path.join(__dirname, '../../fixtures/formats/version-1.replay.json'), 'utf8');
const replay = parseReplay(fixture, 'f');
const changed = (change: object) => () => parseReplay(JSON.stringify({ ...JSON.parse(fixture), ...change }), 'f');

test('version 1 is read, and written as it was', () => {
  expect(replay).toMatchObject({ test: 'CounterTest#countsEveryView', source: 'examples/basics/CounterTest.java' });
  expect(formatReplay(replay)).toBe(fixture);
});

test('any schedule survives the file', () => {
  const turn = fc.record(
    { thread: fc.nat(), until: fc.string({ unit: 'binary' }), arrival: fc.nat(), early: fc.boolean() },
    { requiredKeys: ['thread', 'arrival', 'early'] },
  );
  const schedule = fc.record({
    seed: fc.integer(),
    epochMillis: fc.maxSafeNat(),
    patience: fc.nat(),
    workLimit: fc.maxSafeNat(),
    eager: fc.boolean(),
    turns: fc.array(turn),
    wakes: fc.array(fc.nat()),
  });
  const property = fc.property(
    schedule,
    (one) => void expect(parseReplay(formatReplay({ ...replay, schedule: one }), 'f').schedule).toEqual(one),
  );
  fc.assert(property, { seed: 1 });
});

test('a file that is cut anywhere is called truncated', () => {
  for (let length = 0; length < fixture.trimEnd().length; length++)
    expect(() => parseReplay(fixture.slice(0, length), 'f')).toThrow(/truncated/);
});

test('a newer version, and another kind of file, are told apart from damage', () => {
  expect(changed({ version: 2, more: true })).toThrow(/version 2, newer/);
  expect(() => parseReplay('{"version":1,"tests":[]}', 'f')).toThrow(/not a replay file/);
  expect(() => parseReplay('class A {}', 'f')).toThrow(/not a replay file/);
});

test.each([
  [{ jvmArgs: ['-javaagent:x.jar'] }, 'jvmArgs'],
  [{ options: { classpath: ['x.jar'] } }, 'options.classpath'],
  [{ test: '-javaagent:x.jar#a' }, 'test'],
  [{ source: '../../elsewhere/A.java' }, 'source'],
  [{ source: '/elsewhere/A.java' }, 'source'],
  [{ source: 'run.sh' }, 'source'],
  [{ project: '//server/share' }, 'project'],
  [{ java: '/bin/sh' }, 'java'],
  [{ schedule: { ...replay.schedule, agent: 'x.jar' } }, 'schedule.agent'],
  [{ schedule: { ...replay.schedule, workLimit: true } }, 'schedule.workLimit'],
  [{ schedule: { ...replay.schedule, turns: [{ thread: -1 }] } }, 'schedule.turns[0].thread'],
])('%j is refused', (change, field) => {
  expect(changed(change)).toThrow(`"${field}"`);
});

test.each([
  ['CounterTest#counts', 'CounterTest-counts'],
  ['shop.v2.CartTest$Empty#adds[2]', 'CartTest-Empty-adds-2'],
  ['p.Été#a/b.c', 'Été-a-b-c'],
])('the file of %s is named after it', (id, stem) => {
  const folder = folderWith();
  const file = saveReplay({ ...replay, test: id, source: undefined }, { root: folder, setup: {} }, folder);
  expect(path.relative(folder, file)).toMatch(new RegExp(`^${stem}-[0-9a-f]{8}\\.replay\\.json$`));
});

describe('the project is found', () => {
  const setup = { jvmArgs: ['-Dmine'] };
  const project = () => folderWith({ 'src/CounterTest.java': 'class CounterTest {}' });
  const save = (root: string, folder: string) =>
    saveReplay({ ...replay, source: path.join(root, 'src/CounterTest.java') }, { root, setup }, folder);
  const sourceIn = (root: string) => ({ target: { source: { path: path.join(root, 'src', 'CounterTest.java') } } });

  test('in another clone, where what was given to the first does not apply', () => {
    const [original, clone] = [project(), project()];
    const file = save(original, folderWith());
    fs.cpSync(file, path.join(clone, 'test/replays/a.json'));
    expect(fs.readFileSync(file, 'utf8')).not.toMatch(/-Dmine|"\//);
    const loaded = loadReplay(path.join(clone, 'test/replays/a.json'), {});
    expect(loaded).toMatchObject(sourceIn(clone));
    expect(loaded.remembered).toEqual({});
  });

  test('from a folder outside it, without the cache', () => {
    const root = project();
    const file = save(root, folderWith());
    vi.stubEnv('INTERLEAVE_CACHE', folderWith());
    expect(loadReplay(file, {})).toMatchObject(sourceIn(root));
  });

  test('after the file was moved, through the cache', () => {
    const root = project();
    const moved = path.join(folderWith(), 'a.json');
    fs.renameSync(save(root, root), moved);
    expect(loadReplay(moved, {})).toMatchObject({ ...sourceIn(root), remembered: setup });
    fs.rmSync(root, { recursive: true });
    expect(() => loadReplay(moved, {})).toThrow('Cannot find src/CounterTest.java');
  });
});
