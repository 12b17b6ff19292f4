// The locks that are held at each point.
import type { Call, Code, Expr, Lambda, Method, MethodRef, Node, Variable } from './ast';
import type { Invocation } from './calls';
import type { Fact } from './conditions';
import type { JavaFile } from './file';
import { declaredLocks, guardsOf, lombokLock } from './guards';
import { commonLocks, holds, makeLock, withObject, type Acquisition, type Lock, type LockOperation } from './lock';
import { followLocks, type LockFlow } from './lockFlow';
import { cached, memoize, once } from './memo';
import { ancestorsInCode, enclosingType, has, variableOf, withoutCasts } from './tree';
import { isWithin, rebase } from './values';

export type { Acquisition, Lock, LockOperation };

type Effect = Pick<LockFlow, 'acquired' | 'released'>;

const ACTIONS = new Map<string, LockOperation['action']>([
  ['lock', 'lock'],
  ['lockInterruptibly', 'lock'],
  ['tryLock', 'try'],
  ['unlock', 'unlock'],
]);
const STAMPED_ACTIONS = new Map<string, [LockOperation['action'], Lock['mode']]>([
  ['readLock', ['lock', 'read']],
  ['readLockInterruptibly', ['lock', 'read']],
  ['writeLock', ['lock', 'write']],
  ['writeLockInterruptibly', ['lock', 'write']],
  ['tryReadLock', ['try', 'read']],
  ['tryWriteLock', ['try', 'write']],
  ['unlockRead', ['unlock', 'read']],
  ['unlockWrite', ['unlock', 'write']],
  ['unlock', ['unlock', 'write']],
]);
const HOLD_TESTS = ['holdsLock', 'isHeldByCurrentThread', 'isWriteLockedByCurrentThread'];
const NO_FLOW: LockFlow = { before: new Map(), acquired: [], released: [] };
const LOOKS_LIKE_GUARD = /lock|guard|acquire|mutex/i;

export class Locks {
  constructor(private readonly java: JavaFile) {}

  /** The locks held on every path to the node, outermost first. */
  heldAt(node: Node): Lock[] {
    const { code } = node;
    if (!code || !this.areUsed()) return [];
    const flow = this.flowOf(code);
    const inherited = this.atEntry(code).filter((lock) => !this.isGivenUp(lock, flow, node));
    const taken = [...(flow.before.get(node) ?? [])];
    let inner = node;
    for (const outer of ancestorsInCode(node)) {
      if (outer.kind === 'synchronized' && inner === outer.body) taken.push(this.monitorOf(outer.monitor));
      inner = outer;
    }
    return [...inherited, ...taken.sort((one, other) => one.at.start - other.at.start)];
  }

  /** False for a file in which no lock is held anywhere, as in most. */
  readonly areUsed = once(
    (): boolean =>
      this.java.all('synchronized').length > 0 ||
      this.codeWithLocks().size > 0 ||
      this.java.all('method').some((method) => this.takenBy(method) || guardsOf(method).length > 0),
  );

  /** Whether a caller's lock is released before the node, and not just at the end. */
  private isGivenUp(lock: Lock, flow: LockFlow, node: Node): boolean {
    return flow.released.some(({ key, at }) => key === lock.key && at.end <= node.start);
  }

  /** The lock that `synchronized (expr)` takes. */
  readonly monitorOf = cached((expr: Expr): Lock => this.lockNamedBy('monitor', expr, expr));

  /** The lock that a method takes for its whole body, by `synchronized` or by Lombok. */
  takenBy(method: Method): Lock | undefined {
    if (!has(method, 'synchronized')) return method.annotations.length > 0 ? lombokLock(this.java, method) : undefined;
    const { owner, nameSpan } = method;
    return has(method, 'static')
      ? makeLock('monitor', `class:${owner.qualifiedName}`, `${owner.name}.class`, nameSpan)
      : makeLock('monitor', this.java.values.self(owner), 'this', nameSpan);
  }

  /** What a call does to a `Lock`, one half of a `ReadWriteLock`, or a `StampedLock`. */
  readonly operation = memoize((call: Call): LockOperation | undefined => {
    const { types } = this.java;
    const stamped = STAMPED_ACTIONS.get(call.name);
    if (stamped && call.receiver && types.isA(call.receiver, 'StampedLock')) {
      return { action: stamped[0], lock: { ...this.lockNamedBy('lock', call.receiver, call), mode: stamped[1] } };
    }
    const action = ACTIONS.get(call.name);
    return action && types.receiverIsA(call, 'Lock') ? { action, lock: this.lockUsedBy(call) } : undefined;
  });

  /** Each place that takes a lock, with what is held there already. */
  get acquisitions(): Acquisition[] {
    return this.findAcquisitions();
  }

  private readonly findAcquisitions = once((): Acquisition[] => {
    const { java } = this;
    const found: Acquisition[] = [];
    for (const node of java.all('method')) {
      const lock = this.takenBy(node);
      if (lock) found.push({ lock, node, held: this.fromOutside(node) });
    }
    for (const node of java.all('synchronized')) {
      found.push({ lock: this.monitorOf(node.monitor), node, held: this.heldAt(node) });
    }
    for (const node of java.callsNamed(...new Set([...ACTIONS.keys(), ...STAMPED_ACTIONS.keys()]))) {
      const operation = this.operation(node);
      if (operation && operation.action !== 'unlock')
        found.push({ lock: operation.lock, node, held: this.heldAt(node) });
    }
    return found.sort((one, other) => one.node.start - other.node.start);
  });

  /** The `Lock` that an expression denotes, such as `rw.readLock()` or a field that holds it. */
  lockOf(expr: Expr, at: Node = expr): Lock {
    const { values } = this.java;
    let value = values.of(expr);
    if (value.kind === 'call')
      value = values.of(values.resultsOf(value).length === 1 ? (values.resultsOf(value)[0] ?? value) : value);
    const half = value.kind === 'call' ? /^(?:as)?(read|write)Lock$/i.exec(value.name)?.[1]?.toLowerCase() : undefined;
    if (value.kind !== 'call' || !value.receiver || !half) return this.lockNamedBy('lock', expr, at);
    const whole = this.lockNamedBy('lock', value.receiver, at);
    return { ...whole, name: this.java.source(expr), mode: half === 'read' ? 'read' : 'write' };
  }

  private lockUsedBy(call: Call): Lock {
    if (call.receiver) return this.lockOf(call.receiver, call);
    let type = enclosingType(call);
    while (type?.outer && !this.java.types.isA(type, 'Lock')) type = type.outer;
    return makeLock('lock', type ? this.java.values.self(type) : 'unknown:', 'this', call);
  }

  private lockNamedBy(kind: Lock['kind'], expr: Expr, at: Node): Lock {
    const { values } = this.java;
    const source = values.throughLocals(expr);
    const named = source.kind === 'call' ? values.getterResult(source) : source;
    const variable = variableOf(named) ?? variableOf(expr);
    return makeLock(kind, values.identity(expr), this.java.source(expr).replace(/^this\./, ''), at, variable);
  }

  /** The locks that a call leaves held or gives up: by itself, through a helper, or as a lock of an unknown type. */
  effectOf(call: Call): Effect {
    const operation = this.operation(call) ?? this.presumedOperation(call);
    if (operation?.action === 'lock') return { acquired: [operation.lock], released: [] };
    if (operation?.action === 'unlock') return { acquired: [], released: [operation.lock] };
    if (operation || !this.helperNames().has(call.name)) return NO_FLOW;
    const target = this.java.calls.target(call);
    if (!target?.body) return NO_FLOW;
    const { acquired, released } = this.flowOf(target);
    const here = (lock: Lock) => ({ ...withObject(lock, this.java.values.asSeenBy(call, lock.object)), at: call });
    return { acquired: acquired.map(here), released: released.map(here) };
  }

  private presumedOperation(call: Call): LockOperation | undefined {
    const action = ACTIONS.get(call.name);
    if (!action || (action !== 'try' && call.args.length > 0) || this.java.calls.target(call)?.body) return undefined;
    return { action, lock: { ...this.lockUsedBy(call), origin: 'assumed' } };
  }

  /** The lock that is held if the fact is true: a `tryLock` that succeeded, or `Thread.holdsLock`. */
  provenBy({ subject, relation }: Fact): Lock | undefined {
    const call = this.java.values.throughLocals(subject);
    if (call.kind !== 'call' || (relation !== 'true' && relation !== '!=')) return undefined;
    const operation = this.operation(call) ?? this.presumedOperation(call);
    if (operation?.action === 'try') return operation.lock;
    if (!HOLD_TESTS.includes(call.name)) return undefined;
    return { ...(call.args[0] ? this.monitorOf(call.args[0]) : this.lockUsedBy(call)), origin: 'declared' };
  }

  /** The lock that a try-with-resources guard holds until it is closed. */
  guardOf(resource: Variable | Expr): Lock | undefined {
    const { java } = this;
    const value = resource.kind === 'variable' ? resource.initializer && withoutCasts(resource.initializer) : undefined;
    if (value?.kind !== 'call' && value?.kind !== 'new') return undefined;
    if (value.kind === 'call' && this.effectOf(value).acquired.length > 0) return undefined;
    const parts = value.kind === 'call' && value.receiver ? [...value.args, value.receiver] : value.args;
    const wrapped = parts.find((part) => java.types.isA(part, 'Lock', 'ReadWriteLock'));
    const name = value.kind === 'call' ? value.name : value.type.name;
    const written = `${name} ${resource.kind === 'variable' ? (resource.type?.name ?? '') : ''}`.replace(
      /[bB]lock|[cC]lock/g,
      '',
    );
    if (!wrapped && !LOOKS_LIKE_GUARD.test(written)) return undefined;
    const lock = this.lockOf(wrapped ?? parts.at(-1) ?? value, value);
    return { ...lock, mode: /read(?!write)/i.test(name) ? 'read' : lock.mode, origin: wrapped ? 'here' : 'assumed' };
  }

  /** The lock that a resource such as `lock::unlock` releases. */
  closedBy(resource: Variable | Expr): Lock | undefined {
    const value = resource.kind === 'variable' ? resource.initializer : undefined;
    return value?.kind === 'method-ref' && value.name === 'unlock' ? this.lockOf(value.receiver) : undefined;
  }

  private readonly flowOf = memoize(
    (code: Code): LockFlow => (this.codeWithLocks().has(code) ? followLocks(this.java, code) : NO_FLOW),
    () => NO_FLOW,
  );

  /** Only code that mentions a lock operation, or calls code that does, is worth following. */
  private readonly codeWithLocks = once(() => {
    const { java } = this;
    const codes = new Set(
      java.callsNamed(...ACTIONS.keys(), ...STAMPED_ACTIONS.keys(), ...HOLD_TESTS).map(({ code }) => code),
    );
    for (const code of codes) {
      if (code?.kind === 'method') for (const call of java.callsNamed(code.name)) codes.add(call.code);
    }
    for (const { resources, code } of java.all('try')) if (resources.length > 0) codes.add(code);
    return codes;
  });

  private readonly helperNames = once(
    () => new Set([...this.codeWithLocks()].flatMap((code) => (code?.kind === 'method' ? code.name : []))),
  );

  /** The locks held throughout a method or lambda. */
  atEntry(code: Code): Lock[] {
    if (code.kind === 'lambda') return this.around(code);
    const own = this.takenBy(code);
    return own ? [...this.fromOutside(code), own] : this.fromOutside(code);
  }

  private fromOutside(method: Method): Lock[] {
    const declared = declaredLocks(this.java, method);
    const inherited = this.fromCallers(method)?.filter((lock) => !holds(declared, lock)) ?? [];
    return [...inherited, ...declared];
  }

  private readonly visiting = new Set<Method>();

  /** The locks common to all callers. Calls that construction makes do not count, nor do recursive ones. */
  private readonly fromCallers = memoize((method: Method): Lock[] | undefined => {
    const { calls, sharing } = this.java;
    if (method.form !== 'method' || !calls.isHelper(method)) return [];
    this.visiting.add(method);
    const all = calls.callersOf(method).filter((call) => !this.comesFromVisited(call, new Set()));
    const running = all.filter((call) => !sharing.isConstruction(call, method));
    const [first = [], ...others] = (running.length > 0 ? running : all).map((call) => this.seenByCallee(call, method));
    this.visiting.delete(method);
    return others.reduce(commonLocks, first);
  });

  /** Whether the call is made only on behalf of methods whose own locks are being worked out. */
  private comesFromVisited(call: Invocation, seen: Set<Code>): boolean {
    const caller = this.java.threads.runnerOf(call);
    if (caller?.kind !== 'method' || !this.java.calls.isHelper(caller)) return false;
    if (this.visiting.has(caller) || seen.has(caller)) return true;
    const callers = this.java.calls.callersOf(caller);
    seen.add(caller);
    return callers.length > 0 && seen.size < 20 && callers.every((further) => this.comesFromVisited(further, seen));
  }

  private seenByCallee(call: Invocation, callee: Method): Lock[] {
    const { values } = this.java;
    const held = call.kind === 'method-ref' ? this.around(call) : this.heldAt(call);
    const self = values.self(callee.owner);
    const receiver = call.kind === 'call' && !has(callee, 'static') ? values.holderOf(call, callee.owner) : self;
    const passed = call.kind === 'call' ? call.args.map((argument) => values.identity(argument)) : [];
    return held.flatMap((lock): Lock[] => {
      const origin = lock.origin === 'assumed' ? 'assumed' : 'caller';
      const parameter = callee.parameters[passed.indexOf(lock.object)];
      const isOtherObject = receiver !== self && isWithin(lock.object, self) && !isWithin(lock.object, receiver);
      const object = isOtherObject ? `unknown:caller ${lock.object}` : rebase(lock.object, receiver, self);
      const names = parameter ? [object, `local:${parameter.name}@${parameter.start}`] : [object];
      return names.map((each) => ({ ...withObject(lock, each), origin }));
    });
  }

  /** The locks that a lambda runs with: those around it, and those of a helper such as `withLock` that calls it. */
  private readonly around = memoize(
    (lambda: Lambda | MethodRef): Lock[] => {
      const { threads } = this.java;
      const timing = threads.timing(lambda);
      const [inside = [], ...elsewhere] = threads.invocationsOf(lambda).map((call) => this.heldAt(call));
      const lent = elsewhere.reduce(commonLocks, inside);
      if (timing === 'unknown')
        return [...this.heldAt(lambda).map((lock): Lock => ({ ...lock, origin: 'assumed' })), ...lent];
      if (timing !== 'now') return lent;
      const local = lambda.parent?.kind === 'variable' ? lambda.parent : undefined;
      const uses: Node[] = local ? [...this.java.referencesTo(local)] : [lambda];
      const [first = [], ...others] = uses.map((use) => this.heldAt(use));
      const outer = others.reduce(commonLocks, first);
      return [...outer, ...lent.filter((lock) => !holds(outer, lock))];
    },
    () => [],
  );
}
