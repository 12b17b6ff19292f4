// Finds the earlier call whose result a call on a concurrent collection or atomic relies on.
import type { Call, Expr, Node, Stmt, Variable } from '../../java/ast';
import { factsAt, type Guard } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import {
  canFollow,
  enclosing,
  find,
  isNull,
  isResultIgnored,
  statementOf,
  statementsOf,
  storedIn,
  variableOf,
} from '../../java/tree';
import { findSource } from './dependence';

/** The first call of a pair, and the one call that would do the work of both. */
export interface Pair {
  check: Call;
  remedy: string;
  /**
   * `fill` puts what was found absent, `update` writes what it worked out from the old value, and `reread` takes for
   * granted what was found present.
   */
  form?: 'fill' | 'update' | 'reread';
}

export const ATOMICS = [
  'AtomicInteger',
  'AtomicLong',
  'AtomicBoolean',
  'AtomicReference',
  'AtomicIntegerArray',
  'AtomicLongArray',
  'AtomicReferenceArray',
];
const COUNTS = /^(incrementAndGet|getAndIncrement|decrementAndGet|getAndDecrement|addAndGet|getAndAdd)$/;
const READS = /^(get|getOrDefault|intValue|longValue)$/;

/** An earlier call on the same object, whose result decides whether the act is reached. */
interface Test {
  call: Call;
  guard: Guard;
}

/** The call that may be the second of a pair, with what leads to it. */
class Act {
  readonly tests: Test[];
  /** The value that it stores in place of another. */
  readonly written: Expr | undefined;
  /** Whether its first argument picks an entry or an element. */
  readonly isKeyed: boolean;

  constructor(
    readonly java: JavaFile,
    readonly act: Call,
    readonly variable: Variable,
  ) {
    this.isKeyed = java.types.isA(variable, 'Map', 'List', ...ATOMICS.filter((name) => name.endsWith('Array')));
    const stores = /^(set|lazySet|put)$/.test(act.name) || (act.name === 'replace' && act.args.length === 2);
    this.written = stores ? act.args.at(-1) : undefined;
    this.tests = factsAt(java, act).flatMap((guard) =>
      [guard.subject, guard.other].flatMap((side) => {
        const call = side && findSource(java, side, this.isOnSame);
        return call?.kind === 'call' && call !== act ? { call, guard } : [];
      }),
    );
  }

  readonly isOnSame = (node: Node): node is Call => {
    const { values } = this.java;
    const [own, other] = [this.act.receiver, node.kind === 'call' ? node.receiver : undefined];
    return own !== undefined && other !== undefined && values.identity(own) === values.identity(other);
  };

  readonly hasSameKey = ({ args: [key] }: Call): boolean => {
    const [own] = this.act.args;
    return key !== undefined && own !== undefined && this.java.source(key) === this.java.source(own);
  };

  readonly isAbsent = ({ call, guard }: Test): boolean =>
    this.hasSameKey(call) &&
    (/^contains(Key)?$/.test(call.name)
      ? guard.relation === 'false'
      : call.name === 'get' && guard.relation === 'null' && this.java.values.throughLocals(guard.subject) === call);

  /** The pair with the first test that matches. */
  readonly tested = (remedy: string, matches: (test: Test) => boolean, form?: Pair['form']): Pair | undefined => {
    const test = this.tests.find(matches);
    return test && { check: test.call, remedy, form };
  };
}

export function findPair(java: JavaFile, call: Call, variable: Variable): Pair | undefined {
  const act = new Act(java, call, variable);
  if (java.types.isA(variable, ...ATOMICS)) return update(act) ?? onAtomic(act);
  if (java.types.isA(variable, 'Map')) return fill(act) ?? update(act) ?? onMap(act);
  return update(act) ?? (/^(add|addLast|addFirst|offer|push|put)$/.test(call.name) ? growth(act) : taking(act));
}

function fill({ java, act, isOnSame, isAbsent, tested }: Act): Pair | undefined {
  if (act.name !== 'put') return undefined;
  const remedy = 'Use `computeIfAbsent` or `putIfAbsent`.';
  const asked = absentByHelper(java, act, isOnSame);
  return asked ? { check: asked, remedy } : tested(remedy, isAbsent, 'fill');
}

function update({ java, variable, written, isKeyed, isOnSame, hasSameKey }: Act): Pair | undefined {
  const isRead = (node: Node) => isOnSame(node) && READS.test(node.name) && (!isKeyed || hasSameKey(node));
  const read = written && findSource(java, written, isRead);
  if (!written || read?.kind !== 'call' || java.values.throughLocals(written) === read) return undefined;
  return { check: read, form: 'update', remedy: remedyForUpdate(java, variable) };
}

function onAtomic({ java, act, tests, written, isKeyed, isOnSame, hasSameKey, tested }: Act): Pair | undefined {
  const isDecision = ({ call, guard }: Test) =>
    READS.test(call.name) &&
    (!isKeyed || hasSameKey(call)) &&
    guard.branch.kind !== 'loop' &&
    (guard.isCertain || written !== undefined) &&
    !(guard.branch.end < act.start && isOverflowTest(guard));
  if (written?.kind === 'literal' && written.type === 'boolean' && isAloneInBranch(act)) return undefined;

  const drained = written && readJustBeforeReset(java, act, written, isOnSame);
  if (drained) return drained;
  if (written || (COUNTS.test(act.name) && act.parent?.kind !== 'binary' && act.parent?.kind !== 'variable'))
    return tested(
      'Use `compareAndSet` or `updateAndGet`.',
      (test) => isDecision(test) && isDirectly(test.guard, act),
      tests.some(({ guard }) => isRecordOf(java, guard, written)) ? 'update' : undefined,
    );
  return READS.test(act.name) && !isKeyed ? countedJustBefore(java, act, isOnSame) : undefined;
}

function onMap({ java, act, variable, tests, hasSameKey, tested }: Act): Pair | undefined {
  const comparesValue = ({ call, guard }: Test) =>
    call.name === 'get' &&
    hasSameKey(call) &&
    isOnlyTest(java, guard, act) &&
    guard.isCertain &&
    guard.subject.kind !== 'field-access' &&
    (guard.relation === '==' ||
      (guard.relation === 'true' && guard.subject.kind === 'call' && guard.subject.name === 'equals'));
  if (act.name === 'put' && tests.some(comparesValue))
    return tested('Use `replace(key, oldValue, newValue)`.', comparesValue);
  if (act.name === 'put' && isEverRemoved(java, variable))
    return tested(
      'Use `replace` or `computeIfPresent`.',
      ({ call, guard }) =>
        call.name === 'containsKey' && hasSameKey(call) && guard.relation === 'true' && isOnlyTest(java, guard, act),
    );
  if (act.name === 'remove' && act.args.length === 1 && tests.some(comparesValue))
    return tested('Use `remove(key, value)`.', comparesValue);
  const isTakenOnce = ({ call, guard }: Test) => {
    const found = variableOf(guard.subject);
    const isUsedLater = found && java.referencesTo(found).some((use) => canFollow(act, use));
    return (
      call.name === 'get' &&
      hasSameKey(call) &&
      guard.relation === 'non-null' &&
      isOnlyTest(java, guard, act) &&
      isUsedLater === true
    );
  };
  if (act.name === 'remove' && act.args.length === 1 && isResultIgnored(act) && tests.some(isTakenOnce))
    return tested('Two threads can both get the value. Go on with the result of `remove`.', isTakenOnce);
  const isTrusted = /^(get|remove)$/.test(act.name) && act.args.length === 1 && isTakenAsPresent(java, act);
  return isTrusted
    ? tested(
        `Call \`${act.name}\` once, and test its result for null.`,
        ({ call, guard }) =>
          hasSameKey(call) && /^(containsKey|get)$/.test(call.name) && /^(true|non-null)$/.test(guard.relation),
        'reread',
      )
    : undefined;
}

function growth({ java, act, variable, tests, isAbsent, tested }: Act): Pair | undefined {
  const { types } = java;
  if (!tests.some(isAbsent))
    return tested(
      'Use a bounded queue or a semaphore, or hold a lock across both.',
      ({ call, guard }) => call.name === 'size' && /^[<>]/.test(guard.relation),
    );
  // Adding to a set twice does no harm, unless the test decides on it directly, as in doing something once.
  if (
    types.isA(variable, 'Set') &&
    !tests.some(
      (test) => isAbsent(test) && isOnlyTest(java, test.guard, act) && find(test.guard.condition, 'binary').length < 2,
    )
  )
    return undefined;
  return tested(
    types.isA(variable, 'Set') ? 'Use the result of `add`.' : 'Use `addIfAbsent` or a set, or hold a lock across both.',
    isAbsent,
  );
}

/** Taking from a queue or a list that was found not to be empty. */
function taking({ java, act, variable, isOnSame, tested }: Act): Pair | undefined {
  const { types, values } = java;
  if (
    enclosing(act, 'try')?.catches.some((clause) =>
      clause.types.some(({ name }) => /NoSuchElement|EmptyStack|OutOfBounds/.test(name)),
    )
  )
    return undefined;
  const last =
    /^(get|remove)$/.test(act.name) &&
    act.args[0] &&
    findSource(java, act.args[0], (node) => isOnSame(node) && node.name === 'size');
  if (last && last.kind === 'call') return { check: last, remedy: 'Hold a lock across both.' };
  const throwsIfEmpty =
    /^(element|pop|getFirst|getLast|removeFirst|removeLast|firstElement|lastElement|first|last|take)$/.test(act.name);
  const isIndexed = /^(get|remove)$/.test(act.name) && (!act.args[0] || values.integer(act.args[0]) !== undefined);
  if (!throwsIfEmpty && !isIndexed && !(/^(poll|peek)/.test(act.name) && isTakenAsPresent(java, act))) return undefined;
  const remedy = types.isA(variable, 'Queue')
    ? 'Call `poll` once, and test its result for null.'
    : 'Hold a lock across both.';
  return tested(remedy, ({ call, guard }) =>
    !guard.isCertain
      ? false
      : call.name === 'isEmpty'
        ? guard.relation === 'false'
        : call.name === 'size'
          ? /^(>|>=|!=)$/.test(guard.relation)
          : call.name === 'peek' && guard.relation === 'non-null',
  );
}

function remedyForUpdate({ types }: JavaFile, variable: Variable): string {
  if (types.isA(variable, 'Map')) return 'Use `merge` or `compute`.';
  if (types.isA(variable, 'AtomicBoolean')) return 'Use `compareAndSet` in a loop.';
  if (types.isA(variable, 'AtomicReference', 'AtomicReferenceArray')) return 'Use `updateAndGet`.';
  return types.isA(variable, ...ATOMICS) ? 'Use `addAndGet` or `updateAndGet`.' : 'Hold a lock across both.';
}

/** Whether the test is the one that decides on the act, and not a guard far above it such as `if (closed.get()) throw`. */
function isDirectly(guard: Guard, act: Call): boolean {
  const statement = statementOf(act);
  const isInside = guard.branch.end >= act.end;
  return isInside || statement?.parent === guard.branch.parent;
}

/** `if (max.get() < value) max.set(value);` */
function isRecordOf(java: JavaFile, { relation, subject, other }: Guard, written: Expr | undefined): boolean {
  const isWritten = (side: Expr | undefined) => side && written && java.source(side) === java.source(written);
  return /^[<>]/.test(relation) && written?.kind !== 'literal' && [subject, other].some(isWritten);
}

function isOnlyTest(java: JavaFile, guard: Guard, act: Call): boolean {
  return factsAt(java, act)[0]?.branch === guard.branch;
}

/** `if (!has(key))`, where `has` only returns `containsKey` of its argument. */
function absentByHelper(java: JavaFile, act: Call, isOnSame: (node: Expr) => boolean): Call | undefined {
  const [key] = act.args;
  for (const { subject, relation } of factsAt(java, act)) {
    if (relation !== 'false' || subject.kind !== 'call' || subject.receiver || !key) continue;
    const [result, ...others] = java.values.resultsOf(subject);
    const isLookUp =
      result?.kind === 'call' && result.name === 'containsKey' && isOnSame(result) && others.length === 0;
    if (isLookUp && subject.args.some((each) => java.source(each) === java.source(key))) return subject;
  }
  return undefined;
}

function isOverflowTest({ condition }: Guard): boolean {
  return find(condition, 'field-access').some(({ name }) => name === 'MAX_VALUE');
}

/** `if (!flag.get()) flag.set(true);` ends the same however many threads do it. */
function isAloneInBranch(act: Call): boolean {
  const branch = enclosing(act, 'if');
  return (
    branch !== undefined && !branch.whenFalse && statementsOf(branch.whenTrue).every((each) => each === act.parent)
  );
}

export function isEverRemoved(java: JavaFile, map: Variable): boolean {
  return java.accesses.of(map).some(({ call }) => /^(remove|clear)$/.test(call?.name ?? ''));
}

/** `long seen = n.get(); n.set(0); return seen;` loses what is counted in between. */
function readJustBeforeReset(
  java: JavaFile,
  act: Call,
  written: Expr,
  isOnSame: (node: Expr) => boolean,
): Pair | undefined {
  const previous = statementBefore(act);
  const check = previous?.kind === 'declaration' ? previous.variables.at(-1)?.initializer : undefined;
  const isReset = java.values.integer(written) === 0 || isNull(written);
  return isReset && check?.kind === 'call' && check.name === 'get' && isOnSame(check)
    ? { check, remedy: 'Use `getAndSet`.' }
    : undefined;
}

function statementBefore(call: Call): Stmt | undefined {
  const statement = statementOf(call);
  const siblings = statement?.parent?.kind === 'block' ? statement.parent.statements : [];
  return statement && siblings[siblings.indexOf(statement) - 1];
}

/** `n.incrementAndGet(); return n.get();` */
function countedJustBefore(java: JavaFile, act: Call, isOnSame: (node: Expr) => boolean): Pair | undefined {
  const statement = statementOf(act);
  const previous = statementBefore(act);
  const check = previous?.kind === 'expression' ? previous.expression : undefined;
  const isUsed =
    act.parent?.kind === 'return' ||
    act.parent?.kind === 'variable' ||
    (statement?.kind === 'if' && act.parent?.kind === 'binary' && act.parent.operator === '==');
  return check?.kind === 'call' && isUsed && COUNTS.test(check.name) && isOnSame(check) && !java.sharing.isInTest(act)
    ? { check, remedy: `Use the result of \`${check.name}\`.` }
    : undefined;
}

/** Whether the result is used in a way that does not allow for null. */
function isTakenAsPresent(java: JavaFile, call: Call): boolean {
  const result = call.parent?.kind === 'ternary' ? call.parent : call;
  const { parent } = result;
  if (isResultIgnored(call) || (parent?.kind === 'binary' && /^[=!]=$/.test(parent.operator))) return false;
  const local = storedIn(result);
  const isNullTest = ({ parent: test }: Expr) =>
    test?.kind === 'instanceof' || (test?.kind === 'binary' && /^[=!]=$/.test(test.operator));
  return !local || !java.referencesTo(local).some((use) => canFollow(call, use) && isNullTest(use));
}
