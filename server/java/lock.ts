import type { Node, Span, Variable } from './ast';

export interface Lock {
  /** Equal for the same lock. The read and write halves of one lock have the same key. */
  key: string;
  /** The identity of the lock object, as `values.identity` gives it. */
  object: string;
  /** As the user would write it. */
  name: string;
  kind: 'monitor' | 'lock';
  mode: 'exclusive' | 'read' | 'write';
  /** Whether the program has one of it, or each object, or each call. */
  scope: 'static' | 'instance' | 'local' | 'unknown';
  /**
   * Why it counts as held: taken in this code, held by every caller, promised by `@GuardedBy` or an assertion, or
   * held around a lambda that may or may not run at once.
   */
  origin: 'here' | 'caller' | 'declared' | 'assumed';
  /** Where it was taken or promised. */
  at: Span;
  /** The field or local that holds the lock object. */
  variable?: Variable;
}

export interface LockOperation {
  action: 'lock' | 'try' | 'unlock';
  lock: Lock;
}

export interface Acquisition {
  lock: Lock;
  /** A synchronized statement or method, or a call. */
  node: Node;
  held: Lock[];
}

export function makeLock(kind: Lock['kind'], object: string, name: string, at: Span, variable?: Variable): Lock {
  const key = `${kind} ${object}`;
  return { key, object, name, kind, mode: 'exclusive', scope: scopeOf(object), origin: 'here', at, variable };
}

export function withObject(lock: Lock, object: string): Lock {
  return object === lock.object ? lock : { ...lock, key: `${lock.kind} ${object}`, object, scope: scopeOf(object) };
}

function scopeOf(object: string): Lock['scope'] {
  if (/[([]/.test(object)) return 'unknown';
  if (/^(static|class):/.test(object)) return 'static';
  if (object.startsWith('this:')) return 'instance';
  return object.startsWith('local:') ? 'local' : 'unknown';
}

export function holds(locks: readonly Lock[], { key }: Lock): boolean {
  return locks.some((lock) => lock.key === key);
}

/** The locks in both lists, each in the weaker of its modes. */
export function commonLocks(one: readonly Lock[], other: readonly Lock[]): Lock[] {
  return one
    .filter((lock) => holds(other, lock))
    .map((lock) => (holds(exclusive(other), lock) ? lock : { ...lock, mode: 'read' }));
}

/** The locks that keep all other holders out, as a change needs. */
export function exclusive(locks: readonly Lock[]): Lock[] {
  return locks.filter(({ mode }) => mode !== 'read');
}
