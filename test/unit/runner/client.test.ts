import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cancelled, mergeJobs, type Attempt } from '../../../server/run/jvm/attempts';
import { firstInvocation, idOf, nextInvocation, splitInvocation } from '../../../server/run/jvm/invocations';
import { jvmOptions } from '../../../server/run/jvm/launch';
import { searchRequests } from '../../../server/run/jvm/requests';
import type { JvmSpec } from '../../../server/run/jvm/types';
import type { Race, TestResult } from '../../../server/run/result';

function walk(exists: (invocation: number[]) => boolean, levels: number, chosen: number[] = []): number[][] {
  const found: number[][] = [];
  for (let next: number[] | undefined = firstInvocation(levels, chosen); next;) {
    if (exists(next)) found.push(next);
    next = nextInvocation(next, exists(next) ? 'found' : 'absent', chosen.length);
  }
  return found;
}

test('every invocation of a ragged table is tried once, in order', () => {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 4 }), (rows) => {
    const all = rows.flatMap((length, row) => Array.from({ length }, (_, column) => [row + 1, column + 1]));
    const exists = ([row, column]: number[]) => column! <= (rows[row! - 1] ?? 0);
    expect(walk(exists, 2)).toEqual(all);
    expect(walk(exists, 2, [2])).toEqual(all.filter(([row]) => row === 2));
  });
  fc.assert(property, { seed: 1 });
});

test('an id keeps its parameter types apart from its invocation', () => {
  const target = splitInvocation('a.B#sums(int[])[2][10]');
  expect(target).toEqual({ id: 'a.B#sums(int[])', invocation: [2, 10] });
  expect(idOf(target)).toBe('a.B#sums(int[])[2][10]');
});

test('jobs split the runs exactly, and share no seed with the next machine', () => {
  const property = fc.property(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 9 }), (runs, jobs) => {
    const [one, other] = [1, 2].map((seed) =>
      searchRequests({ id: 'A#b', invocation: [] }, { mode: 'explore', runs, seconds: 1, jobs }, seed),
    );
    expect(one!.reduce((sum, { options }) => sum + options.runs, 0)).toBe(runs);
    expect(one!.every(({ options }) => options.runs > 0)).toBe(true);
    const seeds = [...one!, ...other!].map((request) => request.type === 'explore' && request.options.seed);
    expect(new Set(seeds).size).toBe(seeds.length);
  });
  fc.assert(property, { seed: 1 });
});

const attempt = (result: Partial<TestResult>): Attempt => ({
  result: { id: 'A#b', verdict: 'passed', runs: 10, millis: 5, races: [], ...result },
  presence: 'found',
});

test('merged jobs keep the gravest verdict with its seed, and each race once', () => {
  const race: Race = {
    target: 'A.n',
    first: { thread: 'a', op: 'write', line: 1 },
    second: { thread: 'b', op: 'read', line: 2 },
  };
  const mirrored = { ...race, first: race.second, second: race.first };
  const jobs = [
    attempt({ verdict: 'racy', races: [race] }),
    attempt({ verdict: 'failed', seed: 7, races: [mirrored] }),
    attempt({}),
  ];
  expect(mergeJobs(jobs).result).toMatchObject({ verdict: 'failed', seed: 7, runs: 30, races: [mirrored] });
  expect(mergeJobs([attempt({}), attempt({ verdict: 'inconclusive' })]).result.verdict).toBe('inconclusive');
});

test('a cancelled test keeps what it found, but never passes', () => {
  expect(cancelled(attempt({}).result)).toMatchObject({ verdict: 'inconclusive', reason: 'Cancelled after 10 runs.' });
  expect(cancelled(attempt({ verdict: 'failed' }).result).verdict).toBe('failed');
});

test("the user's collector and agent are not given a second time", () => {
  const options = (jvmArgs: string[], env = {}) =>
    jvmOptions({ classpath: ['/m2/byte-buddy-agent-1.17.7.jar'], jvmArgs, env } as JvmSpec, [], '/cache').join(' ');
  expect(options([])).toMatch(/UseSerialGC.*-javaagent:\/m2\/byte-buddy-agent/);
  expect(options(['-XX:+UseZGC', '-javaagent:/m2/mockito-core-5.jar'])).not.toMatch(/UseSerialGC|byte-buddy/);
  expect(options([], { JAVA_TOOL_OPTIONS: '-XX:+UseG1GC' })).not.toContain('UseSerialGC');
});
