// Whether locks, or anything else, keep two threads apart.
import type { Call, Method, Node } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { exclusive, holds, type Lock } from '../../java/lock';
import { isSaidToRunUnderLock } from '../../java/remarks';
import { ancestorsInCode, find } from '../../java/tree';
import { perFileAndKey } from '../support/perFile';
import type { Use } from './uses';

const WINS_RACE = /^((weakC|c)ompareAndSet\w*|cas[A-Z]\w*|tryAcquire|tryLock\w*|getAndSet)$/;

/** Whether nothing keeps other threads from running the same change. */
export function isUnguarded(java: JavaFile, { node, held }: Use): boolean {
  return exclusive(held).length === 0 && !hasOtherExclusion(java, node);
}

/** Whether something other than a lock keeps threads apart: a compare-and-set that was won, or a semaphore's permit. */
export function hasOtherExclusion(java: JavaFile, node: Node, depth = 0): boolean {
  const hasWon = factsAt(java, node).some(({ subject, relation }) => {
    if (subject.kind !== 'call' || !WINS_RACE.test(subject.name)) return false;
    return relation === (subject.name === 'getAndSet' ? 'false' : 'true');
  });
  const releases = (cleanup: Node) =>
    find(cleanup, 'call').some((call) => /^(release|unlock|leave|endWrite)/.test(call.name) && isPermit(java, call));
  if (hasWon || ancestorsInCode(node).some((outer) => outer.kind === 'try' && outer.finally && releases(outer.finally)))
    return true;
  const method = node.code?.kind === 'method' ? node.code : undefined;
  if (method && isLockedUnseen(java, method)) return true;
  if (!method || depth > 1 || !java.calls.isHelper(method)) return false;
  const callers = java.calls.callersOf(method);
  return callers.length > 0 && callers.every((call) => hasOtherExclusion(java, call, depth + 1));
}

/** A comment promises the caller's lock, or the method turns a read lock into a write lock. */
const isLockedUnseen = perFileAndKey(
  (java, method: Method) =>
    (!java.locks.takenBy(method) && isSaidToRunUnderLock(java, method)) ||
    java.callsNamed('tryConvertToWriteLock').some(({ code }) => code === method),
);

function isPermit(java: JavaFile, call: Call): boolean {
  if (!java.types.receiverIsA(call, 'Semaphore'))
    return /^(unlock|leave|endWrite)/.test(call.name) && !java.locks.operation(call);
  const made = call.receiver && java.values.of(call.receiver);
  const permits = made?.kind === 'new' && made.args[0] ? java.values.integer(made.args[0]) : undefined;
  return permits === undefined || permits === 1;
}

/** Whether we cannot tell which lock this is, so that it may be the right one. */
export function isUncertain(lock: Lock): boolean {
  return lock.origin === 'assumed' || lock.scope === 'unknown' || lock.scope === 'local';
}

/** Whether one lock keeps the two uses apart. Two holders of a read lock are not kept apart. */
export function excludeEachOther(one: { held: Lock[] }, other: { held: Lock[] }): boolean {
  if (one.held.length === 0 || other.held.length === 0) return false;
  if (one.held.some(isUncertain) || other.held.some(isUncertain)) return true;
  return (
    exclusive(one.held).some((lock) => holds(other.held, lock)) ||
    exclusive(other.held).some((lock) => holds(one.held, lock))
  );
}

/** A lock that is held at both nodes, and not released between them. */
export function isOneCriticalSection(java: JavaFile, first: Node, second: Node): boolean {
  const later = exclusive(java.locks.heldAt(second));
  return java.locks
    .heldAt(first)
    .some(({ key, at }) => later.some((lock) => lock.key === key && lock.at.start === at.start));
}
