// Plays one generated test on the project's sources, with its two calls in a chosen order.
import type { Method, Node } from '../../java/ast';
import { enclosing } from '../../java/tree';
import type { Sources } from '../subject/sources';
import { Deadlock, Impossible } from './threads';
import { Callback, ClassValue, Foreign, Group, Instance, isNumber, isSame, isVague, Table } from './values';
import { Thrown, type Value } from './values';
import { Abandoned, World, type Budget, type Hint } from './world';

/** The places where a call uses the state that the test is about, and those of them where it changes it. */
export interface Goal {
  touches: Node[];
  changes: Node[];
}

export type Goals = [Goal, Goal];

export interface Schedule {
  /** The call that starts. */
  leader: 0 | 1;
  /** The other call runs before this step of the leader. */
  step: number;
  /** How often the test runs, each time on the static state that the last one left. */
  rounds?: number;
  /** Time passes during the two calls. Otherwise the clock stands still. */
  isSlow?: boolean;
}

export interface CallRecord {
  hasTouched: boolean;
  hasChanged: boolean;
  wasRefused: boolean;
}

export interface Play {
  /** `void` is a schedule that the locks rule out. */
  end: 'passed' | 'failed' | 'void' | 'abandoned';
  /** The leader had that many steps. */
  wasPaused: boolean;
  calls: [CallRecord, CallRecord];
  /** How much code has run without throwing: in the two calls, and in the rest of the test. */
  progress: { calls: number; rest: number };
  hasGuessed: boolean;
  mayHaveThrown: boolean;
  hints: Hint[];
}

class Failure extends Error {}

export function play(sources: Sources, test: Method, goals: Goals, schedule: Schedule, budget: Budget): Play {
  const { leader, step, rounds = 1, isSlow = false } = schedule;
  const calls: Play['calls'] = [
    { hasTouched: false, hasChanged: false, wasRefused: false },
    { hasTouched: false, hasChanged: false, wasRefused: false },
  ];
  const visited = [new Set<Node>(), new Set<Node>(), new Set<Node>()];
  let wasPaused = false;

  const onVisit = (node: Node) => {
    const thread = world.threads.current;
    const call = thread === 1 ? leader : leader === 0 ? 1 : 0;
    visited[thread]?.add(node);
    if (thread === 0 || !goals[call].touches.includes(node)) return;
    calls[call].hasTouched = true;
    calls[call].hasChanged ||= goals[call].changes.includes(node);
  };

  const runTogether = (tasks: Value[]): Group => {
    world.isSlow = isSlow;
    const results: (Value | Thrown)[] = [];
    const run = (index: 0 | 1) => () => {
      results[index] = attempt(world, tasks[index]);
      calls[index].wasRefused = results[index] instanceof Thrown || isRefusal(results[index]);
    };
    wasPaused = world.threads.interleave(run(leader), run(leader === 0 ? 1 : 0), step);
    if (results.some((result) => result instanceof Thrown)) throw new Failure();
    return new Group('List', results as Value[]);
  };

  const world: World = new World(
    sources,
    budget,
    goals.flatMap(({ changes }) => changes),
    onVisit,
    (name) => helpersOf(world, runTogether)[name],
  );
  const end = endOf(() => {
    for (let round = 0; round < rounds; round++) world.invoke(test, undefined, []);
  });
  const [rest = 0, one = 0, other = 0] = visited.map(
    (nodes) => [...nodes].filter((node) => !enclosing(node, 'throw')).length,
  );
  const { hasGuessed, mayHaveThrown, hints } = world;
  return { end, wasPaused, calls, progress: { calls: one + other, rest }, hasGuessed, mayHaveThrown, hints };
}

function endOf(run: () => void): Play['end'] {
  try {
    run();
    return 'passed';
  } catch (error) {
    if (error instanceof Failure || error instanceof Thrown || error instanceof Deadlock) return 'failed';
    if (error instanceof Impossible) return 'void';
    // JavaScript's own limits, on the size of a text or a number, are met as a RangeError.
    if (error instanceof Abandoned || error instanceof RangeError) return 'abandoned';
    throw error;
  }
}

function attempt(world: World, task: Value): Value | Thrown {
  try {
    return world.apply(task);
  } catch (error) {
    if (error instanceof Thrown) return error;
    throw error;
  }
}

const isRefusal = (result: Value) => result instanceof ClassValue && result.name.startsWith('thrown ');

/** What snippets/helpers.ts and the framework's assertions do. */
function helpersOf(world: World, runTogether: (tasks: Value[]) => Group): Record<string, (...args: Value[]) => Value> {
  const check = (holds: boolean, ...judged: Value[]) => {
    if (judged.some((value) => isVague(value))) return world.guess();
    if (!holds) throw new Failure();
    return undefined;
  };
  const resultOf = (task: Value) => {
    const result = attempt(world, task);
    if (!(result instanceof Thrown)) return result;
    const { value } = result;
    return new ClassValue(
      `thrown ${value instanceof Instance ? value.type.name : value instanceof Foreign && value.kind}`,
    );
  };
  const fieldsOf = (target: Value) =>
    target instanceof ClassValue
      ? target.decl && world.staticsOf(target.decl)
      : (target as Instance | undefined)?.fields;
  return {
    runTogether: (tasks) => runTogether(tasks instanceof Group ? tasks.items : []),
    assertLikeSomeSerialOrder(scenario) {
      const outcome = (order: (first: Value, second: Value) => Group) =>
        world.print(world.apply(scenario, new Callback(order)));
      const serial = [
        outcome((first, second) => new Group('List', [resultOf(first), resultOf(second)])),
        outcome((first, second) => new Group('List', [resultOf(second), resultOf(first)].reverse())),
      ];
      const atOnce = outcome((...tasks) => runTogether(tasks.map((task) => new Callback(() => resultOf(task)))));
      if (isVague(atOnce)) world.guess();
      return check(serial.includes(atOnce));
    },
    resultOf,
    kindOf: (result) => (result === null || result === undefined || isRefusal(result) ? result : 'an object'),
    countOf(value) {
      if (value instanceof Group || value instanceof Table)
        return BigInt((value instanceof Group ? value.items : value.entries).length);
      return value instanceof Foreign ? value.value : isNumber(value) ? value : value === null ? 0n : undefined;
    },
    peek(target, name) {
      const value = fieldsOf(target)?.get(world.print(name));
      return value instanceof Foreign && value.kind === 'AtomicReference' ? value.value : value;
    },
    inject: (target, name, value) => void fieldsOf(target)?.set(world.print(name), value),
    stub: () => new Foreign('stub'),
    assertTrue: (holds) => check(holds === true, holds),
    assertNotNull: (value) => check(value !== null, value),
    assertSame: (a, b) => check(isSame(a, b), a, b),
    assertEquals: (a, b) => check(world.equal(a, b), a, b),
    assertNotEquals: (a, b) => check(!world.equal(a, b), a, b),
  };
}
