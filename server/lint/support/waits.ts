// The calls that wait, and those that wake a waiter.
import type { Call, Expr } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { makeLock, type Lock } from '../../java/lock';
import { enclosingType } from '../../java/tree';
import { dottedName } from '../../java/types';
import { rebase } from '../../java/values';
import { perFile } from './perFile';

/** `wait` or `notify` on an object, or `await` or `signal` on a `Condition`. */
export interface Signalling {
  call: Call;
  action: 'wait' | 'wake-one' | 'wake-all';
  on: 'monitor' | 'condition';
  /** The identity of the object whose waiters are meant. */
  queue: string;
  /** The lock that the call needs. Absent for a condition whose lock is not known. */
  lock?: Lock;
  isTimed: boolean;
}

const MONITOR_ACTIONS = { wait: 'wait', notify: 'wake-one', notifyAll: 'wake-all' } as const;
const CONDITION_ACTIONS = {
  await: 'wait',
  awaitNanos: 'wait',
  awaitUntil: 'wait',
  awaitUninterruptibly: 'wait',
  signal: 'wake-one',
  signalAll: 'wake-all',
} as const;

export const signallings = perFile((java): Signalling[] => {
  const found: Signalling[] = [];
  for (const [name, action] of Object.entries(MONITOR_ACTIONS)) {
    for (const call of java.callsNamed(name).filter((each) => isObjectMethod(java, each))) {
      const lock = monitorNeededBy(java, call);
      const isTimed = !!call.args[0] && java.values.integer(call.args[0]) !== 0;
      if (lock) found.push({ call, action, on: 'monitor', queue: lock.object, lock, isTimed });
    }
  }
  for (const [name, action] of Object.entries(CONDITION_ACTIONS)) {
    for (const call of java.callsNamed(name)) {
      const { receiver, args } = call;
      if (!receiver || !java.types.isA(receiver, 'Condition')) continue;
      const [queue, lock] = [java.values.identity(receiver), lockOfCondition(java, receiver)];
      found.push({ call, action, on: 'condition', queue, lock, isTimed: args.length > 0 });
    }
  }
  return found.sort((one, other) => one.call.start - other.call.start);
});

export function waitsIn(java: JavaFile): Signalling[] {
  return signallings(java).filter(({ action }) => action === 'wait');
}

/** Classes may overload these names. */
function isObjectMethod(java: JavaFile, call: Call): boolean {
  if (call.args.length === 0) return true;
  if (call.name !== 'wait' || call.args.length > 2) return false;
  const target = java.calls.target(call);
  const isNumber = (argument: Expr) => {
    const type = java.types.of(argument);
    return !type || (!type.dimensions && /^(int|long|java\.lang\.(Integer|Long))$/.test(type.name));
  };
  return call.args.every(isNumber) && (!target || target.owner.qualifiedName === 'java.lang.Object');
}

function monitorNeededBy(java: JavaFile, call: Call): Lock | undefined {
  if (call.receiver) return java.locks.monitorOf(call.receiver);
  const type = enclosingType(call);
  return type && makeLock('monitor', java.values.self(type), 'this', call);
}

function lockOfCondition(java: JavaFile, condition: Expr): Lock | undefined {
  const made = java.values.of(condition);
  if (made.kind !== 'call' || made.name !== 'newCondition' || !made.receiver) return undefined;
  const lock = java.locks.lockOf(made.receiver);
  const use = java.values.throughLocals(condition);
  const field = use.kind === 'name' || use.kind === 'field-access' ? use.variable : undefined;
  if (field?.role !== 'field' || (use.kind !== 'name' && use.kind !== 'field-access')) return lock;
  // A constructor's own name for the lock means nothing in other methods.
  if (lock.scope === 'local' || lock.scope === 'unknown') return undefined;
  const object = rebase(lock.object, java.values.self(field.owner), java.values.holderOf(use, field.owner));
  return { ...lock, object, key: `lock ${object}` };
}

export function isSleep(java: JavaFile, call: Call): boolean {
  if (call.name === 'sleepUninterruptibly') return true;
  if (call.name === 'parkNanos') return java.types.isStaticCall(call, 'LockSupport');
  if (call.name !== 'sleep') return false;
  const { receiver } = call;
  const isUnit = !!receiver && /\b(NANO|MICRO|MILLI)?SECONDS$|\b(MINUTES|HOURS)$/.test(java.source(receiver));
  const isOfUtility = !!receiver && /Util/.test(dottedName(receiver) ?? '') && !java.calls.target(call)?.body;
  return (
    isUnit ||
    isOfUtility ||
    java.types.isStaticCall(call, 'Thread') ||
    java.types.receiverIsA(call, 'Thread', 'TimeUnit')
  );
}

/** A wait for another thread that keeps the caller's locks. */
export interface Blocking {
  /** For messages, as in "a latch". */
  what: string;
  isTimed: boolean;
}

const BLOCKING: [methods: string[], types: string[], what: string][] = [
  [['get'], ['Future'], 'a future'],
  [['join'], ['CompletableFuture', 'ForkJoinTask'], 'a future'],
  [['join'], ['Thread'], 'a thread'],
  [['await'], ['CountDownLatch'], 'a latch'],
  [['await', 'arriveAndAwaitAdvance'], ['CyclicBarrier', 'Phaser'], 'a barrier'],
  [['awaitTermination'], ['ExecutorService'], 'a pool'],
  [['take', 'takeFirst', 'takeLast'], ['BlockingQueue', 'CompletionService'], 'a queue'],
];
export const BLOCKING_NAMES = [...new Set(BLOCKING.flatMap(([methods]) => methods))];

export function blockingOf(java: JavaFile, call: Call): Blocking | undefined {
  if (call.name === 'get' && call.args.length === 1) return undefined;
  const row = BLOCKING.find(
    ([methods, types]) => methods.includes(call.name) && java.types.receiverIsA(call, ...types),
  );
  return row && { what: row[2], isTimed: call.args.length > 0 };
}
