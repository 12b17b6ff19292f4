import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { layOutLanes } from '../../../media/trace/lanes';
import { type Filter, NO_FILTER, rowsOf } from '../../../media/trace/rows';
import { spansOf } from '../../../media/trace/spans';
import { Trace } from '../../../media/trace/trace';
import { deadlock, lostUpdate, sharedList, steps } from '../../fixtures/timeline/results';

const spans = (text: string) =>
  spansOf(steps(text)).map((span) => `${span.thread} ${span.kind} ${span.target} ${span.from}-${span.to}`);

describe('spans', () => {
  it('hold a re-entered lock until its last unlock', () => {
    expect(spans('a lock L\na lock L\na unlock L\na unlock L\nb lock L')).toEqual(['a held L 0-3', 'b held L 4-5']);
  });

  it('give a monitor up for the length of a wait', () => {
    expect(spans('a lock M\na wait M\nb lock M\nb notify M = a\nb unlock M\na wake M\na unlock M')).toEqual([
      'a held M 0-1',
      'a waiting M 1-5',
      'b held M 2-4',
      'a held M 5-6',
    ]);
  });

  it('begin before the first step when the lock was taken in steps that were cut', () => {
    expect(spans('a read x = 1\na unlock L')).toEqual(['a held L -1-1']);
  });

  it('say which locks a step holds', () => {
    const trace = new Trace(deadlock.failure!.steps);
    expect([0, 3, 6].map((index) => trace.locksHeldAt(index))).toEqual([[], ['Account#1'], ['Account#2']]);
  });
});

describe('rows', () => {
  const keys = (trace: Trace, filter: Partial<Filter>) =>
    rowsOf(trace, { ...NO_FILTER, ...filter }).map((row) => row.key);

  it('are filtered by thread, by variable and by being decisive', () => {
    const trace = new Trace(
      lostUpdate.failure!.steps,
      new Map([
        [2, ''],
        [5, ''],
      ]),
    );
    expect(keys(trace, { hiddenThreads: ['main', 'Thread-0'] })).toEqual(['3', '4']);
    expect(keys(trace, { variable: 'Counter.count' })).toEqual(['2', '3', '4', '5', '8']);
    expect(keys(trace, { decisiveOnly: true })).toEqual(['2', '5']);
  });

  it('show the inside of just the unfolded calls', () => {
    expect(keys(new Trace(sharedList.failure!.steps), { unfolded: ['1'] })).toEqual(['0', '1', '1.0', '1.1', '2', '3']);
  });

  it('keep a call that touches the variable inside', () => {
    expect(keys(new Trace(sharedList.failure!.steps), { variable: 'ArrayList.size' })).toEqual(['0', '1', '2']);
  });

  it("take an array's elements for one variable", () => {
    expect(new Trace(steps('a write int[]#1[0] = 1\na write int[]#1[7] = 1\na lock L')).variables()).toEqual([
      'int[]#1',
      'L',
    ]);
  });
});

it("marks each thread's latest line and value", () => {
  expect(new Trace(lostUpdate.failure!.steps).marksAt(3)).toEqual([
    { thread: 'main', color: 0, path: '/project/Shop.java', line: 21, label: 'start Thread-1', current: false },
    { thread: 'Thread-0', color: 1, path: '/project/Shop.java', line: 5, label: 'read count = 0', current: false },
    { thread: 'Thread-1', color: 2, path: '/project/Shop.java', line: 5, label: 'read count = 0', current: true },
  ]);
});

it('names a field by its object or class only when that tells two apart', () => {
  const trace = new Trace(steps('a read A.x@A#1\na read A.x@A#2\na read A.y@A#1\na read B.z\na read C.z'));
  expect(trace.steps.map(trace.nameOf)).toEqual(['A#1.x', 'A#2.x', 'y', 'B.z', 'C.z']);
});

describe('lanes', () => {
  it('widen for long thread names, but not past the panel', () => {
    const [short, long] = [8, 15].map((letters) => layOutLanes(500, 3, 12, true, letters));
    expect(long!.pitch).toBeGreaterThan(short!.pitch);
    expect(long).toMatchObject({ width: 500, crowded: false });
  });

  it('fit three threads with upright names in a narrow panel', () => {
    expect(layOutLanes(400, 3, 12, true)).toMatchObject({ width: 400, crowded: false });
  });

  it('always leave the last column room for a step', () => {
    fc.assert(
      fc.property(fc.integer({ min: 280, max: 3000 }), fc.integer({ min: 1, max: 1000 }), (available, threads) => {
        const { gutter, pitch, width } = layOutLanes(available, threads, 100_000, true);
        return width >= available && pitch >= 16 && width - gutter - pitch * (threads - 1) >= 200;
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
