// Objects that hold one value: atomics, builders of text, semaphores, locks and a map's entries.
import { Foreign, Group, isSame, operate, type Value } from '../values';
import { Abandoned, type World } from '../world';
import type { Methods } from '.';

export function initialValueOf(type: string, args: Value[]): Value {
  const [first] = args;
  if (/^StringB/.test(type)) return typeof first === 'bigint' || args.length === 0 ? '' : first;
  if (/^(Atomic|Semaphore|SimpleDateFormat)/.test(type) && args.length > 0) return first;
  return {
    AtomicInteger: 0n,
    AtomicLong: 0n,
    LongAdder: 0n,
    DoubleAdder: 0,
    AtomicBoolean: false,
    AtomicReference: null,
  }[type];
}

export function holderMethods(world: World, holder: Foreign): Methods {
  const { kind, value } = holder;
  if (/^(Atomic(Integer|Long|Boolean|Reference)|\w+Adder)$/.test(kind)) return atomicMethods(world, holder);
  if (/(Reentrant|Read|Write)Lock$/.test(kind)) return lockMethods(world, holder);
  if (kind === 'Entry' && value instanceof Group)
    return { getKey: () => value.items[0], getValue: () => value.items[1] };
  if (kind === 'Semaphore') {
    const tryAcquire = () => {
      const isFree = operate('>', value, 0n);
      if (isFree) holder.value = operate('-', value, 1n);
      return isFree;
    };
    return {
      tryAcquire,
      acquire() {
        if (!tryAcquire()) throw new Abandoned();
        return undefined;
      },
      release: () => (holder.value = operate('+', value, 1n)),
      availablePermits: () => value,
    };
  }
  if (!/^StringB/.test(kind)) return {};
  const text = world.print(value);
  const become = (next: string) => {
    holder.value = next;
    return holder;
  };
  return {
    append: (part) => become(text + world.print(part)),
    setLength: (length) => become(text.slice(0, Number(length))),
    length: () => BigInt(text.length),
  };
}

function atomicMethods(world: World, atomic: Foreign): Methods {
  const before = atomic.value;
  const set = (value: Value) => (atomic.value = value);
  const swap = (value: Value) => {
    set(value);
    return before;
  };
  const plus = (amount: Value) => operate('+', before, amount);
  return {
    'get sum intValue longValue doubleValue': () => before,
    'set lazySet': set,
    getAndSet: swap,
    'incrementAndGet increment': () => set(plus(1n)),
    'decrementAndGet decrement': () => set(plus(-1n)),
    'addAndGet add': (amount) => set(plus(amount)),
    getAndIncrement: () => swap(plus(1n)),
    getAndDecrement: () => swap(plus(-1n)),
    getAndAdd: (amount) => swap(plus(amount)),
    'reset sumThenReset': () => swap(0n),
    updateAndGet: (update) => set(world.apply(update, before)),
    getAndUpdate: (update) => swap(world.apply(update, before)),
    accumulateAndGet: (other, update) => set(world.apply(update, before, other)),
    compareAndSet(expected, next) {
      if (before === undefined || expected === undefined) return set(undefined);
      if (isSame(before, expected)) set(next);
      return isSame(before, expected);
    },
  };
}

/** The two halves of a read-write lock hold their whole. */
function lockMethods({ threads }: World, holder: Foreign): Methods {
  const lock = holder.value ?? holder;
  const isShared = holder.kind === 'ReadLock';
  return {
    readLock: () => new Foreign('ReadLock', holder),
    writeLock: () => new Foreign('WriteLock', holder),
    newCondition: () => new Foreign('Condition'),
    'lock lockInterruptibly': () => void threads.lock(lock, isShared),
    unlock: () => void threads.unlock(lock),
    tryLock() {
      const isFree = threads.isFree(lock, isShared);
      if (isFree) threads.lock(lock, isShared);
      return isFree;
    },
  };
}
