// Finds the earlier call whose result a call on a concurrent collection or atomic relies on.
import type { Call, Expr, Stmt, Variable } from '../../java/ast';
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

export function findPair(java: JavaFile, act: Call, variable: Variable): Pair | undefined {
  const { types, values } = java;
  const object = act.receiver && values.identity(act.receiver);
  const isAtomic = types.isA(variable, ...ATOMICS);
  const isMap = types.isA(variable, 'Map');
  const isKeyed = isMap || types.isA(variable, 'List', ...ATOMICS.filter((name) => name.endsWith('Array')));
  const isOnSame = (node: { kind: string }): node is Call => {
    const { kind, receiver } = node as Call;
    return kind === 'call' && receiver !== undefined && values.identity(receiver) === object;
  };
  const hasSameKey = ({ args: [key] }: Call) =>
    key !== undefined && act.args[0] !== undefined && java.source(key) === java.source(act.args[0]);

  const written =
    /^(set|lazySet|put)$/.test(act.name) || (act.name === 'replace' && act.args.length === 2)
      ? act.args.at(-1)
      : undefined;
  const tests = factsAt(java, act).flatMap((guard) =>
    [guard.subject, guard.other].flatMap((side) => {
      const call = side && findSource(java, side, isOnSame);
      return call?.kind === 'call' && call !== act ? { call, guard } : [];
    }),
  );
  const isAbsent = ({ call, guard }: (typeof tests)[number]) =>
    hasSameKey(call) &&
    (/^contains(Key)?$/.test(call.name)
      ? guard.relation === 'false'
      : call.name === 'get' && guard.relation === 'null' && values.throughLocals(guard.subject) === call);
  const tested = (
    remedy: string,
    matches: (test: (typeof tests)[number]) => boolean,
    form?: Pair['form'],
  ): Pair | undefined => {
    const test = tests.find(matches);
    return test && { check: test.call, remedy, form };
  };

  const asked = isMap && act.name === 'put' ? absentByHelper(java, act, isOnSame) : undefined;
  if (asked) return { check: asked, remedy: 'Use `computeIfAbsent` or `putIfAbsent`.' };
  const absent = isMap && act.name === 'put' ? tests.find(isAbsent) : undefined;
  if (absent) return { check: absent.call, remedy: 'Use `computeIfAbsent` or `putIfAbsent`.', form: 'fill' };
  const read =
    written &&
    findSource(java, written, (node) => isOnSame(node) && READS.test(node.name) && (!isKeyed || hasSameKey(node)));
  if (read?.kind === 'call' && written && values.throughLocals(written) !== read) {
    return {
      check: read,
      form: 'update',
      remedy: remedyForUpdate(java, variable),
    };
  }
  if (isAtomic) {
    const isDecision = ({ call, guard }: (typeof tests)[number]) =>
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
  const grows = /^(add|addLast|addFirst|offer|push|put)$/.test(act.name);
  if (grows && !isMap && tests.some(isAbsent)) {
    // Adding to a set twice does no harm, unless the test decides on it directly, as in doing something once.
    if (
      types.isA(variable, 'Set') &&
      !tests.some(
        (test) =>
          isAbsent(test) && isOnlyTest(java, test.guard, act) && find(test.guard.condition, 'binary').length < 2,
      )
    )
      return undefined;
    return tested(
      types.isA(variable, 'Set')
        ? 'Use the result of `add`.'
        : 'Use `addIfAbsent` or a set, or hold a lock across both.',
      isAbsent,
    );
  }
  const comparesValue = ({ call, guard }: (typeof tests)[number]) =>
    call.name === 'get' &&
    hasSameKey(call) &&
    isOnlyTest(java, guard, act) &&
    guard.isCertain &&
    guard.subject.kind !== 'field-access' &&
    (guard.relation === '==' ||
      (guard.relation === 'true' && guard.subject.kind === 'call' && guard.subject.name === 'equals'));
  if (isMap && act.name === 'put' && tests.some(comparesValue))
    return tested('Use `replace(key, oldValue, newValue)`.', comparesValue);
  if (isMap && act.name === 'put' && isEverRemoved(java, variable))
    return tested(
      'Use `replace` or `computeIfPresent`.',
      ({ call, guard }) =>
        call.name === 'containsKey' && hasSameKey(call) && guard.relation === 'true' && isOnlyTest(java, guard, act),
    );
  if (grows)
    return tested(
      'Use a bounded queue or a semaphore, or hold a lock across both.',
      ({ call, guard }) => call.name === 'size' && /^[<>]/.test(guard.relation) && !isMap,
    );
  if (isMap) {
    if (act.name === 'remove' && act.args.length === 1 && tests.some(comparesValue))
      return tested('Use `remove(key, value)`.', comparesValue);
    const isTakenOnce = ({ call, guard }: (typeof tests)[number]) => {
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
