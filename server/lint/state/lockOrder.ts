// The order in which code takes locks, followed through calls into any file of the workspace.
import type { Code, Method, Span, TypeDecl, Variable } from '../../java/ast';
import type { LockUse, Path, Step } from '../../java/behaviour';
import type { JavaFile } from '../../java/file';
import { cached, memoize, once } from '../../java/memo';
import type { FileSummary } from '../../java/summary';
import { has } from '../../java/tree';

/** An object as far as its path resolves. */
interface Place {
  /** `this:`, `class:` or `local:` and a name, a parameter's position, or `local` for one that means nothing here. */
  root: string | number;
  members: string[];
  /** The object's class, where it is the workspace's own. */
  decl?: TypeDecl;
  /** The last field on the path. */
  field?: Variable;
}

export interface OrderedLock extends Place, Pick<LockUse, 'kind' | 'mode' | 'name'> {}

/** `inner` is taken while `outer` is held. */
export interface Edge {
  outer: OrderedLock;
  inner: OrderedLock;
  code: Code;
  at: Span;
  step: Step;
}

const MAX_LOCKS_PER_METHOD = 12;
const MAX_CALL_DEPTH = 4;

export class LockOrder {
  constructor(private readonly java: JavaFile) {}

  readonly edgesOf = cached((code: Code): Edge[] =>
    this.java.behaviour.stepsHolding(code).flatMap((step) => {
      const held = step.held.flatMap((use) => this.resolveLock(use, code) ?? []);
      const taken = this.takenAt(step, code, 0).filter(
        (inner) => !held.some((outer) => isSameObject(outer, inner)) && !this.isInherited(inner, step),
      );
      return held.flatMap((outer) => taken.map((inner) => ({ outer, inner, code, at: step.at, step })));
    }),
  );

  /** The edges of a helper that locks its parameters, as each call in this file makes them. */
  edgesAtCalls(code: Code): Edge[] {
    if (!this.locksParameters()) return [];
    return this.java.behaviour.stepsOf(code).flatMap((step) => {
      const { call } = step;
      const target = call?.args.some((argument) => argument) ? this.targetOf(call, code) : undefined;
      if (!call || !target?.body) return [];
      return this.edgesOf(target).flatMap((edge) => {
        if (edge.step.isOrdered || (typeof edge.outer.root !== 'number' && typeof edge.inner.root !== 'number'))
          return [];
        const [outer, inner] = [edge.outer, edge.inner].map((lock) => this.seenByCaller(lock, call, code));
        const heldKeys = [...step.heldKeys, ...edge.step.heldKeys.filter((key) => !key.includes(' local:'))];
        return outer && inner && !isSameObject(outer, inner)
          ? { outer, inner, code, at: step.at, step: { ...step, heldKeys } }
          : [];
      });
    });
  }

  private readonly locksParameters = once(() =>
    this.java
      .all('method')
      .some(
        (method) =>
          method.form === 'method' &&
          this.edgesOf(method).some(
            ({ outer, inner }) => typeof outer.root === 'number' || typeof inner.root === 'number',
          ),
      ),
  );

  /** The edges in other files that may start at this lock. */
  edgesElsewhere({ kind, members, decl, field }: OrderedLock): Edge[] {
    const { workspace, path, types } = this.java;
    const mayLockOthers = (file: FileSummary) => kind === 'lock' || file.tokens.locksOtherObjects();
    const byMember = members.slice(-1).flatMap((name) => {
      const mayHold = (file: FileSummary) => (name.startsWith('$') || mayLockOthers(file)) && this.maySee(file, field);
      return workspace?.methodsHolding(name, path, mayHold) ?? [];
    });
    const byClass = (decl ? [decl, ...types.ancestors(decl)] : []).flatMap((type) => {
      const mayHold = (file: FileSummary) => file.path === type.unit.path || mayLockOthers(file);
      return types.ofDecl(type).library ? [] : (workspace?.methodsHolding(type.name, path, mayHold) ?? []);
    });
    return [...new Set([...byMember, ...byClass])].flatMap(this.edgesOf);
  }

  /** Whether the file's code is allowed to name the field. */
  private maySee(file: FileSummary, field: Variable | undefined): boolean {
    if (!field || has(field, 'public')) return true;
    const { owner } = field;
    if (has(field, 'private')) return file.path === owner.unit.path;
    if (file.types[0]?.unit.packageName === owner.unit.packageName) return true;
    return has(field, 'protected') && file.types.some((type) => this.java.types.isSubtype(type, owner));
  }

  /** Whether the two may be one lock: by their paths if these start at the same object, or else by class or field. */
  maySame(one: OrderedLock, other: OrderedLock): boolean {
    if (one.kind !== other.kind) return false;
    if ((isNamed(one) && one.root === other.root) || (isGlobal(one) && isGlobal(other)))
      return isSameObject(one, other);
    if (one.field && one.field === other.field) return true;
    const isClassObject = (lock: OrderedLock) => String(lock.root).startsWith('class:') && lock.members.length === 0;
    if (!one.decl || !other.decl || isClassObject(one) || isClassObject(other) || (one.field && other.field))
      return false;
    return this.java.types.isSubtype(one.decl, other.decl) || this.java.types.isSubtype(other.decl, one.decl);
  }

  /** Whether the callers hold the lock already. */
  private isInherited({ kind, root, members }: OrderedLock, { heldKeys }: Step): boolean {
    const [, form = '', name = ''] = /^(\w+):(.*)/.exec(String(root)) ?? [];
    const object =
      form === 'this' ? `this:${name.replaceAll('.', '/')}` : `${members.length > 0 ? 'static' : form}:${name}`;
    return heldKeys.includes(`${kind} ${[object, ...members].join('.')}`);
  }

  private takenAt({ lock, call }: Step, code: Code, depth: number): OrderedLock[] {
    if (lock) return [this.resolveLock(lock, code) ?? []].flat();
    const target = call && depth < MAX_CALL_DEPTH ? this.targetOf(call, code) : undefined;
    if (!call || !target || (depth === MAX_CALL_DEPTH - 1 && !this.java.behaviour.mayLock(target))) return [];
    return (this.takenBy[depth]?.(target) ?? []).flatMap((taken) => this.seenByCaller(taken, call, code) ?? []);
  }

  /** The locks that a method takes, for each depth of call at which it is met. */
  private readonly takenBy = Array.from({ length: MAX_CALL_DEPTH }, (_, depth) =>
    memoize(
      (method: Method): OrderedLock[] => {
        const locks = this.java.behaviour.stepsOf(method).flatMap((step) => this.takenAt(step, method, depth + 1));
        return locks
          .filter((lock, index) => index < 200 && locks.findIndex((other) => isSameObject(lock, other)) === index)
          .slice(0, MAX_LOCKS_PER_METHOD);
      },
      () => [],
    ),
  );

  private targetOf({ receiver, name, args, isReference }: NonNullable<Step['call']>, code: Code): Method | undefined {
    const decl = this.resolve(receiver, code)?.decl;
    const [method, ...overloads] = decl
      ? this.java.types
          .methodsOf(decl, name)
          .filter(({ parameters }) => isReference || parameters.length === args.length)
      : [];
    return overloads.some(({ owner }) => owner === method?.owner) ? undefined : method;
  }

  private seenByCaller(lock: OrderedLock, call: NonNullable<Step['call']>, code: Code): OrderedLock | undefined {
    const { root } = lock;
    if (typeof root === 'string' && !root.startsWith('this:'))
      return root.startsWith('class:') ? lock : { ...lock, root: 'local' };
    const path = typeof root === 'number' ? call.args[root] : call.receiver;
    const base = path && this.resolve(path, code);
    if (!base) return undefined;
    const isWhole = lock.members.length === 0;
    const isOuter = typeof root === 'string' && base.decl !== undefined && root !== this.rootOf(base.decl);
    if (isOuter) return /^this:/.test(String(base.root)) ? lock : { ...lock, root: 'local' };
    const name = isWhole ? (base.members.at(-1) ?? lock.name) : lock.name;
    const own = isWhole ? { decl: base.decl ?? lock.decl, field: base.field } : {};
    return { ...lock, ...own, name, root: base.root, members: [...base.members, ...lock.members] };
  }

  private resolveLock({ kind, mode, name, path }: LockUse, code: Code): OrderedLock | undefined {
    const place = this.resolve(path, code);
    return (
      place && { root: place.root, members: place.members, decl: place.decl, field: place.field, kind, mode, name }
    );
  }

  /** The same for a class and its subclasses, whose code runs on one object. */
  private rootOf(decl: TypeDecl): string {
    const top = this.java.types
      .ancestors(decl)
      .findLast(({ form, qualifiedName }) => form !== 'interface' && !qualifiedName.startsWith('java.lang.'));
    return `this:${(top ?? decl).qualifiedName}`;
  }

  private resolve({ root, type, members }: Path, code: Code): Place | undefined {
    const { types } = this.java;
    const start = (type.includes('.') ? types.qualified(type) : undefined) ?? types.resolveName(type, code.owner);
    let decl = start?.library ? undefined : start?.decl;
    if (!decl && (root === 'this' || members.length > 0)) return undefined;
    let place: Place = {
      root: root === 'class' ? `class:${start?.name ?? type}` : root === 'this' && decl ? this.rootOf(decl) : root,
      members: [],
      decl,
    };
    for (const name of members) {
      const field = decl && types.fieldOf(decl, name);
      const getter = decl && name.endsWith('()') ? types.methodsOf(decl, name.slice(0, -2))[0] : undefined;
      if (!field && !getter && !name.startsWith('$')) return undefined;
      const next = field ? types.of(field) : getter && types.resolve(getter.returnType, getter);
      decl = next?.library || next?.dimensions ? undefined : next?.decl;
      const isStatic = field !== undefined && has(field, 'static');
      place = {
        root: isStatic ? `class:${field.owner.qualifiedName}` : place.root,
        members: isStatic ? [name] : [...place.members, name],
        decl,
        field,
      };
    }
    return place;
  }
}

function isNamed({ root }: Place): boolean {
  return typeof root === 'string' && root !== 'local';
}

function isGlobal({ root }: Place): boolean {
  return /^(class|local):/.test(String(root));
}

/** Whether two locks, as one piece of code sees them, are certainly the same. */
export function isSameObject(one: OrderedLock, other: OrderedLock): boolean {
  const isSameRoot =
    one.root === other.root && (one.root !== 'local' || (one.decl === other.decl && one.field === other.field));
  return one.kind === other.kind && isSameRoot && one.members.join() === other.members.join();
}
