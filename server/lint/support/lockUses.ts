// How each method and lambda takes and releases each `Lock`, itself or through helpers.
import type { Call, Code, Loop } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Lock } from '../../java/lock';
import { has, statementsOf, walk } from '../../java/tree';
import { fateOf } from './fate';
import { asSeenByCaller } from './lockNames';
import { followPaths, type Paths, type Step } from './lockPaths';
import { perFile } from './perFile';

export interface LockUse {
  code: Code;
  lock: Lock;
  steps: Map<Call, Step>;
  /** Absent where the use is beyond us. */
  paths?: Paths;
  /** The lock is a different object from one time to the next, or changes its mode, or a helper may or may not take it. */
  isOpaque: boolean;
}

const OPERATIONS = [
  ...['lock', 'lockInterruptibly', 'tryLock', 'unlock', 'unlockRead', 'unlockWrite', 'tryReadLock', 'tryWriteLock'],
  ...['readLock', 'writeLock', 'readLockInterruptibly', 'writeLockInterruptibly'],
];
const HELPER_DEPTH = 3;

export const lockUses = perFile((java): LockUse[] => {
  const uses = new Map<Code, LockUse[]>();
  const useOf = (code: Code, lock: Lock) => {
    const known = uses.get(code) ?? [];
    const use = known.find((each) => isSameLock(java, each.lock, lock)) ?? {
      code,
      lock,
      steps: new Map(),
      isOpaque: false,
    };
    if (!known.includes(use)) uses.set(code, [...known, use]);
    return use;
  };

  for (const call of java.callsNamed(...OPERATIONS).sort((one, other) => one.start - other.start)) {
    const operation = java.locks.operation(call);
    if (!operation || !call.code) continue;
    const use = useOf(call.code, operation.lock);
    use.steps.set(call, operation.action);
    use.isOpaque ||= varies(java, call) || /\btry(Convert|Unlock)/.test(java.source(call.code));
  }

  let changed = new Set([...uses.values()].flat());
  for (let depth = 0; changed.size > 0; depth++) {
    const callers = new Set<LockUse>();
    for (const use of changed) {
      use.paths = use.isOpaque ? undefined : followPaths(java, use.code, use.steps);
      const balances = balancesOf(use);
      const isSelfContained = !!use.paths && balances.every((each) => each === 0) && !startsByReleasing(use);
      if (depth === HELPER_DEPTH || use.code.kind !== 'method' || isSelfContained) continue;
      for (const call of java.calls.callersOf(use.code)) {
        if (call.kind !== 'call' || !call.code || call.code === use.code) continue;
        const caller = useOf(call.code, asSeenByCaller(java, call, use.code, use.lock));
        if (balances.length === 1 && balances[0] !== 0)
          caller.steps.set(call, (balances[0] ?? 0) > 0 ? 'lock' : 'unlock');
        else caller.isOpaque = true;
        callers.add(caller);
      }
    }
    changed = callers;
  }
  return [...uses.values()].flat();
});

export function startsByReleasing({ steps }: LockUse): boolean {
  return [...steps].sort(([one], [other]) => one.start - other.start)[0]?.[1] === 'unlock';
}

/** The numbers of holds with which the code can return. */
export function balancesOf({ paths }: LockUse): number[] {
  return [...new Set(paths?.ends.filter(({ how }) => how !== 'throw').map(({ holds }) => holds))];
}

/** A `StampedLock`'s `unlock` serves either mode, so its modes are not told apart. */
function isSameLock(java: JavaFile, one: Lock, other: Lock): boolean {
  return one.key === other.key && (one.mode === other.mode || java.types.isA(one.variable, 'StampedLock'));
}

function varies(java: JavaFile, { receiver }: Call): boolean {
  let found = false;
  if (!receiver) return found;
  walk(receiver, (node) => {
    const local = node.kind === 'name' && node.variable?.role !== 'field' ? node.variable : undefined;
    found ||=
      !!local &&
      ((local.parent?.kind === 'loop' && !isPairedWithin(local.parent)) || java.values.changesOf(local).length > 0);
  });
  return found;
}

/** Whether each turn of a for-each loop both takes and releases a lock, in its own statements. */
function isPairedWithin({ form, body }: Loop): boolean {
  const names = statementsOf(body).flatMap((each) =>
    each.kind === 'expression' && each.expression.kind === 'call' ? each.expression.name : [],
  );
  return form === 'for-each' && names.includes('lock') && names.includes('unlock');
}

/** Other uses of the same lock field, on whichever object. */
export function otherUses(java: JavaFile, use: LockUse): LockUse[] {
  const { lock } = use;
  const isSameField = (other: Lock) =>
    !!lock.variable && isSameLock(java, { ...other, key: lock.key }, lock) && other.variable === lock.variable;
  return lockUses(java).filter(
    (other) => other !== use && (isSameLock(java, other.lock, lock) || isSameField(other.lock)),
  );
}

/** Whether every use of the lock is one that `lockUses` lists. */
export function isOnlyUsedHere(java: JavaFile, { variable }: Lock): boolean {
  if (variable?.role !== 'field' || !has(variable, 'private')) return false;
  const { calls, escapes } = fateOf(java, variable);
  const isOwn = java.values.assignedTo(variable).every((value) => java.values.of(value).kind === 'new');
  return isOwn && !escapes && calls.every(({ kind }) => kind === 'call');
}
