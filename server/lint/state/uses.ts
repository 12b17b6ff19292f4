// The uses of a field that can overlap in time, with the locks that each holds.
import { isAssignment, isChange, type Access } from '../../java/accesses';
import type { Call, Method, Node, Span, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { exclusive, holds, type Lock } from '../../java/lock';
import { cached } from '../../java/memo';
import { isSaidToRunUnderLock } from '../../java/remarks';
import { ancestorsInCode, annotation, enclosingMethod, find, has } from '../../java/tree';
import { simpleName } from '../../java/types';
import { dependsOn } from './dependence';

export interface Use extends Access {
  held: Lock[];
}

/** Makes a function that is worked out once for each file and key, however many rules ask. */
export function perFile<Key, Value>(compute: (java: JavaFile, key: Key) => Value): (java: JavaFile, key: Key) => Value {
  const answersFor = (java: JavaFile) => cached((key: Key) => compute(java, key));
  return (java, key) => java.remember(answersFor)(key);
}

/** The uses after construction, on the field's own object. */
export const liveUses = perFile((java, field: Variable): Use[] =>
  java.accesses
    .of(field)
    .filter((access) => java.accesses.isOwn(access) && !java.sharing.isConstruction(access.node, field))
    .map(({ variable, node, kind, call, value, code }) => ({
      variable,
      node,
      kind,
      call,
      value,
      code,
      held: java.locks.heldAt(node),
    })),
);

/** Whether the access changes something that has no protection of its own: a plain field, or an unsafe object. */
export function isRacyChange(java: JavaFile, access: Access): boolean {
  if (isAssignment(access)) return !has(access.variable, 'volatile');
  return isChange(access) && java.types.safetyOf(access.variable) === 'unsafe';
}

export const racyChanges = perFile((java, field: Variable): Use[] =>
  java.accesses.of(field).some((access) => isRacyChange(java, access))
    ? liveUses(java, field).filter((use) => isRacyChange(java, use))
    : [],
);

/** The uses that can collide with a racy change: all where the field is reassigned, or else those of its content. */
export function racyUses(java: JavaFile, field: Variable): Use[] {
  const changes = racyChanges(java, field);
  if (changes.length === 0) return [];
  const uses = liveUses(java, field).filter(({ node }) => node.parent?.kind !== 'synchronized');
  return changes.some(isAssignment) ? uses : uses.filter(touchesContent);
}

export function touchesContent({ node: { parent }, kind, call }: Access): boolean {
  if (call) return !/^(wait|notify|notifyAll|getClass)$/.test(call.name);
  if (kind === 'mutate' || parent?.kind === 'index' || parent?.kind === 'loop') return true;
  // A copy reads all of it. Other code that is passed it may only keep or wrap it.
  return parent?.kind === 'new'
    ? /^(Array|Linked|Hash|Tree)/.test(parent.type.name)
    : parent?.kind === 'call' && /^(copyOf|addAll|putAll|join|toString)$/.test(parent.name);
}

/** Whether nothing keeps other threads from running the same change. */
export function isUnguarded(java: JavaFile, { node, held }: Use): boolean {
  return exclusive(held).length === 0 && !hasOtherExclusion(java, node);
}

const WINS_RACE = /^((weakC|c)ompareAndSet\w*|cas[A-Z]\w*|tryAcquire|tryLock\w*|getAndSet)$/;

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
const isLockedUnseen = perFile(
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

/** Another rule checks a field that names its guard. */
export function hasDeclaredGuard(field: Variable): boolean {
  return annotation(field, 'GuardedBy') !== undefined;
}

/** The name alone, without `this.` or a class before it. */
export function placeOf({ node }: Access): Span {
  return node.kind === 'field-access' ? node.nameSpan : node;
}

/** "in `add()`", for messages. */
export function where(node: Node): string {
  const method = enclosingMethod(node);
  if (!method || method.form === 'initializer') return 'in an initialiser';
  return method.form === 'constructor' ? 'in the constructor' : `in \`${method.name}()\``;
}

const MAX_RELATED = 5;

/** Related locations for the other uses of a field. */
export function relatedUses(uses: Access[], except?: Access): { at: Span; message: string }[] {
  return uses
    .filter(({ node }) => node !== except?.node)
    .slice(0, MAX_RELATED)
    .map((use) => ({
      at: placeOf(use),
      message: `\`${use.variable.name}\` is ${isChange(use) ? 'changed' : 'read'} ${where(use.node)}`,
    }));
}

/** A sentence on what an unguarded change can lead to. */
export function consequence(java: JavaFile, { kind, variable, value }: Access): string {
  if (kind === 'update' || (value && dependsOn(java, value, variable)))
    return 'Two updates at once can lose one of them.';
  if (kind === 'write') return 'A thread can miss the new value, or get one that was meant for another.';
  const type = java.types.actual(variable);
  if (!type || type.dimensions > 0) return "Threads can miss or overwrite each other's elements.";
  return `${simpleName(type)} is not thread-safe, so it can lose data or throw.`;
}

export function isLogCall(node: Node): boolean {
  return node.kind === 'call' && /^(trace|debug|info|warn|warning|error|fine|finer|finest)f?$/.test(node.name);
}
