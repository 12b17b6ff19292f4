import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explainTest, causeOf } from '../../../media/explain/explain';
import { plainText } from '../../../media/explain/phrase';
import type { Failure, Step, StuckThread, TestResult } from '../../../server/run/result';
import * as results from '../../fixtures/timeline/results';

const { failed, stuck } = results;

function explained(test: TestResult): string {
  const { title, wording, decisive } = explainTest(test)!;
  return `${title}: ${plainText(wording)} [${[...decisive.keys()].sort((a, b) => a - b)}]`;
}

const cause = (steps: string) => explained(failed(steps));
const title = (steps: string) => explainTest(failed(steps))!.title;
const hang = (steps: string, threads: StuckThread[], more: Partial<Failure> = {}) =>
  explained(failed(steps, { kind: 'deadlock', threads, ...more }));

describe('a failed assertion or an exception', () => {
  it('is a lost update', () => {
    expect(explained(results.lostUpdate)).toBe(
      'Lost update: Thread-0 read count = 0 before Thread-1 wrote 1. Thread-0 then wrote 1 over it, so one update was lost. [2,3,4,5,9]',
    );
  });

  it.each([
    ['the writer looked again', 'a read x = 0\nb write x = 1\na read x = 1\na write x = 2 | 9 x++'],
    ['the fields belong to two objects', 'a read C.x@C#1 = 0\nb write C.x@C#2 = 1\na write C.x@C#1 = 1'],
    ['the update is atomic', 'a read x = 0\nb update x = 1\na update x = 2'],
    ['the writer joined the other thread first', 'a read x = 0\nb write x = 1\na join b\na write x = 0'],
    ['both raise the same flag', 'a read x = false\nb write x = true\na write x = true'],
    ['the other write changed nothing', 'a read x = 0\nb write x = 0\na write x = 1'],
    ['it happens after the failure', 'a read x = 0\nc fail E\nb write x = 1\na write x = 1'],
  ])('is no lost update when %s', (_, steps) => {
    expect(title(`${steps}\nmain fail E`)).not.toBe('Lost update');
  });

  it('blames the lost update that the failing thread saw', () => {
    const lose = (name: string) => `a read ${name} = 0\nb write ${name} = 1\na write ${name} = 1`;
    expect(cause(`${lose('hits')}\n${lose('total')}\nmain read total = 1\nmain fail E`)).toContain('read total = 0');
  });

  it.each([
    ['a lock L\na read x = 0\nb write x = 1\na write x = 1', 'a held L, but b did not.'],
    ['a lock L\na read x = 0\nb lock M\nb write x = 1\na write x = 1', 'They held different locks, L and M.'],
    ['a read x = 0\nb lock L\nb write x = 1\nb unlock L\na write x = 1', 'b held L, but a did not.'],
    [
      'a read x = 0\nb lock L\nb write x = 1\nb unlock L\na lock L\na write x = 1',
      'a took L only after it had looked.',
    ],
    [
      'a lock L\na read x = 0\na unlock L\nb lock L\nb write x = 1\nb unlock L\na lock L\na write x = 1',
      'a let go of L in between.',
    ],
    ['a lock Shared\na read x = 0\nb lock Shared\nb write x = 1\na write x = 1', ''],
  ])('says why the locks did not help, case %#', (steps, remark) => {
    expect(/was lost\.(.*) \[/.exec(cause(`${steps}\nmain fail E`))![1]!.trim()).toBe(remark);
  });

  it('is a check that two threads passed', () => {
    expect(cause('a read L.it = null\nb read L.it = null\nb write L.it = L#1\na write L.it = L#2\nmain fail E')).toBe(
      'Check, then act: b and a both read it = null before either had acted on it. So b wrote L#1, and then a wrote L#2 over it. [0,1,2,3,4]',
    );
  });

  it('is a check that two threads passed in library calls', () => {
    const check = 'call Map.containsKey@Map#1 = false';
    expect(
      cause(`a ${check}\nb ${check}\nb call Map.put@Map#1 = null\na call Map.put@Map#1 = 1\nmain fail E`),
    ).toContain(
      'b and a both got false from Map.containsKey before either had acted on it. So b called Map.put, and then a called Map.put too.',
    );
  });

  it('is no faulty check when the act makes its own', () => {
    const check = 'call Map.get@M = null';
    const put = 'call Map.putIfAbsent@M';
    expect(title(`a ${check}\nb ${check}\nb ${put} = null\na ${put} = 1\nmain fail E`)).toBe('Failing order');
  });

  it('is a check on one variable and an act on another, unless the thread looked again', () => {
    const opening = 'a read shut = false !\nb write shut = true';
    expect(cause(`${opening}\na write jobs = 1\nmain fail E`)).toBe(
      'Check, then act: a read shut = false, but then b wrote true. a went on without looking again, and wrote jobs = 1. [0,1,2,3]',
    );
    expect(title(`${opening}\na read shut = true\na write jobs = 1\nmain fail E`)).toBe('Failing order');
  });

  it('is a check that went stale', () => {
    expect(cause('a read left = 1\nb write left = 0\na read left = 0\na write left = -1\nmain fail E')).toBe(
      'Check, then act: a read left = 1, but then b wrote 0. a went on and wrote -1. [0,1,3,4]',
    );
    expect(
      cause('a read line = Line#1\nb write line = null\na read line = null\na fail NullPointerException'),
    ).toContain('a read line = Line#1, but then b wrote null. a went on, read null and failed.');
  });

  it('is no stale check when a compare-and-set was tried again', () => {
    expect(title('a read x = 0\nb update x = 1\na read x = 1\na update x = 2\nmain fail E')).toBe('Failing order');
  });

  it('is a use after close', () => {
    expect(
      cause('a read C.closed@C#1 = false\nb write C.closed@C#1 = true\na read C.closed@C#1 = true\na fail E'),
    ).toBe(
      'Use after close: a read closed = false, but then b wrote closed = true. After that a read closed = true and failed. [0,1,2,3]',
    );
    expect(title('b write C.closed@C#2 = true\na read C.closed@C#1 = false\na fail E')).toBe('Failing order');
  });

  it('is a value that changed and changed back', () => {
    expect(cause('a read top = A\nb update top = B\nb update top = A\na update top = C\nmain fail E')).toBe(
      'Changed and changed back: a read top = A. b changed it to B and back, so it looked untouched when a updated it. [0,1,2,3,4]',
    );
  });

  it('is an overlap of two calls on one object', () => {
    expect(explained(results.sharedList)).toMatch(
      /^Overlapping calls: Thread-1 called ArrayList.add on ArrayList#1 while Thread-0 was in the middle .* size. \[0,1,2,3]$/,
    );
  });

  it('is an update seen half-way', () => {
    expect(
      cause('a write ready = true\nb read ready = true\nb read config = null\na write config = C#1\nmain fail E'),
    ).toBe(
      'Half-done update: a had written ready = true but not yet config. In between, b saw that write and still read config = null. [0,1,2,3,4]',
    );
  });

  it('is a stale read', () => {
    expect(cause('main read reply = null\nmain fail E\na write reply = "pong"')).toBe(
      'Stale read: main read reply = null before a wrote "pong", and failed without seeing that change. [0,1,2]',
    );
  });

  it('is told as it happened when it fits no pattern', () => {
    expect(cause('a update inside = 1 ! | 7 enter();\nb update inside = 2\nb fail E')).toBe(
      'Failing order: a was preempted after update inside = 1 (Shop.java:7). Meanwhile b updated inside to 2 and failed. [0,1,2]',
    );
    expect(cause('a write x = 1\nmain read x = 1\nmain fail E')).toBe(
      'Failing order: After a wrote x = 1, main read x = 1 and failed. This order needs no preemption. [0,1,2]',
    );
    expect(cause('main read x = 1\nmain fail E')).toBe('Failure: main failed before any other thread took a step. [1]');
  });
});

describe('a hang', () => {
  it('is a cycle of locks', () => {
    expect(explained(results.deadlock)).toBe(
      'Deadlock: Thread-0 holds Account#1 and waits for Account#2, while Thread-1 holds Account#2 and waits for Account#1. Neither can go on. [2,4,6,7]',
    );
  });

  it('is a cycle through a join, or through class initialisers', () => {
    expect(
      hang('a lock L\nb block L = a', [stuck('a', 'join', 'b', ['L']), stuck('b', 'lock', 'L')], { cycle: ['a', 'b'] }),
    ).toContain('a holds L and waits for b to end, while b waits for L.');
    expect(
      hang('a init A\nb init B', [stuck('a', 'class-init', 'B'), stuck('b', 'class-init', 'A')], { cycle: ['a', 'b'] }),
    ).toContain('a is initialising A and waits for B to be initialised, while b is initialising B');
  });

  it('is a signal that came too early', () => {
    expect(hang('b notify M\na wait M', [stuck('main', 'join', 'a'), stuck('a', 'signal', 'M')])).toBe(
      'Lost signal: b signalled M before a began to wait, so the signal woke nobody. No other signal follows, and a waits for ever. [0,1]',
    );
  });

  it('is a signal that woke the wrong thread', () => {
    expect(
      hang('a wait M\nb wait M\nc notify M = b\nb wake M\nb wait M', [
        stuck('b', 'signal', 'M'),
        stuck('a', 'signal', 'M'),
      ]),
    ).toBe(
      'Lost signal: The last signal on M, from c, woke only b, which went back to waiting. a was waiting too, and is never woken. [0,2,4]',
    );
  });

  it('is no lost signal when none was sent', () => {
    expect(hang('b notify Other\na wait M', [stuck('main', 'join', 'a'), stuck('a', 'signal', 'M')])).toBe(
      'Deadlock: a waits for a signal on M, and no thread is left that could end that wait. [1]',
    );
  });

  it('is a spin on a value that was skipped', () => {
    expect(
      hang('b write stage = 1\nb write stage = 2\na read stage = 2', [stuck('a', 'spinning')], { kind: 'livelock' }),
    ).toBe(
      'Livelock: a spins, and no other thread can end that: it last read stage = 2. It never saw the 1 that b wrote before that. [0,1,2]',
    );
  });

  it('is a timeout, with at most three threads named', () => {
    const threads = [...'abcde'].map((name) => stuck(name, 'running'));
    expect(hang('a read x', threads, { kind: 'timeout' })).toContain(
      'and c is still running (2 more threads had not ended either).',
    );
  });
});

it('explains a data race that failed no run', () => {
  expect(explained(results.dataRace)).toMatch(
    /^Data race: Thread-0 wrote Registry.instance at Shop.java:8 and Thread-1 read it at Shop.java:6, .* No run failed.*\[2,4]$/,
  );
});

it('has no cause for a pass, nor for a failure without steps', () => {
  expect([results.cleanStress, results.stress].map(causeOf)).toEqual([undefined, undefined]);
});

describe('any run', () => {
  const access = fc.tuple(
    fc.constantFrom('a', 'b', 'c'),
    fc.constantFrom('read', 'read', 'write', 'update'),
    fc.constantFrom('x', 'y'),
    fc.nat(2),
    fc.boolean(),
  );

  /** Reads see the latest write, as in a real run. */
  const runs = fc.array(access, { maxLength: 14 }).map((accesses) => {
    const memory = { x: 0, y: 0 };
    const steps = accesses.map(([thread, op, target, value, preempted]): Step => {
      if (op !== 'read') memory[target] = value;
      return { thread, op, target, value: String(memory[target]), preempted };
    });
    return failed([...steps, { thread: 'a', op: 'fail', target: 'E' }]);
  });

  it('gets a sentence that names only threads and values of its decisive steps', () => {
    fc.assert(
      fc.property(runs, (test) => {
        const { wording, decisive } = explainTest(test)!;
        const steps = [...decisive.keys()].map((index) => test.failure!.steps[index]!);
        const facts = steps.flatMap(({ thread, op, target, value }) => [
          thread,
          target,
          value,
          `${target} = ${value}`,
          `${op} ${target} = ${value}`,
        ]);
        for (const part of wording) if (part.kind !== 'text') expect(facts).toContain(part.text);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('is called a lost update only when a write replaced a value that its thread never saw', () => {
    let seen = 0;
    fc.assert(
      fc.property(runs, (test) => {
        const { title, decisive } = explainTest(test)!;
        const noted = (note: string) => [...decisive].find((entry) => entry[1] === note)![0];
        if (title !== 'Lost update') return;
        seen++;
        const [look, lost, overwrite] = [noted('goes stale'), noted('lost'), noted('overwrites')];
        const { steps } = test.failure!;
        const { thread, target } = steps[overwrite]!;
        const between = (from: number) => steps.slice(from + 1, overwrite).filter((step) => step.target === target);
        expect(steps[look]).toMatchObject({ thread, target, op: 'read' });
        expect(between(look).map((step) => step.thread)).not.toContain(thread);
        expect(between(lost).every((step) => step.op === 'read')).toBe(true);
      }),
      { seed: 1, numRuns: 2000 },
    );
    expect(seen).toBeGreaterThan(50);
  });
});
