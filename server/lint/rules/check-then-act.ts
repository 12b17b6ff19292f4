import type { Call, Expr, Stmt, Variable } from '../../java/ast';
import { factsAt, type Guard } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { holds } from '../../java/lock';
import {
  canFollow,
  enclosing,
  find,
  has,
  isNull,
  isResultIgnored,
  statementOf,
  statementsOf,
  variableOf,
} from '../../java/tree';
import { asOneCall } from '../fixes/mapIdioms';
import type { Rule } from '../rule';
import { findSource } from '../state/dependence';
import { acceptedRace, isInLargeClass, unseenCallers, weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { areOnOneThread, capturedLocals, overlap, taskUses } from '../state/overlap';
import { isOneOfAKind, isRepeatable } from '../state/repeatable';
import { hasOtherExclusion, isOneCriticalSection, isUncertain, liveUses, type Use } from '../state/uses';

/** The first call of a pair, and the one call that would do the work of both. */
interface Pair {
  check: Call;
  remedy: string;
  /** Whether the act fills a map's entry that the check found absent. */
  isFill?: boolean;
}

const ATOMICS = [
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

export const checkThenAct: Rule = {
  id: 'check-then-act',
  severity: 'warning',
  summary: 'Two calls on a shared concurrent collection or atomic are treated as one step.',
  check(java, report) {
    const parameters = java
      .all('variable')
      .filter(({ role, type }) => role === 'parameter' && type?.name.startsWith('Concurrent'));
    for (const variable of new Set([
      ...java.usedFields(),
      ...capturedLocals(java),
      ...parameters,
      ...atomicsFromMaps(java),
    ])) {
      if (java.referencesTo(variable).length < 2 || !isSharedSafeObject(java, variable)) continue;
      const reported = new Set<Call>();
      for (const act of callsOn(java, variable)) {
        const pair = findPair(java, act, variable);
        if (!pair || reported.has(pair.check) || isExclusive(java, pair.check, act, variable)) continue;
        reported.add(pair.check);
        const isBenign = isHarmlessCaching(java, act, pair.check);
        const rewrite = asOneCall(java, act);
        report(
          withDoubt(
            {
              at: { start: act.start, end: act.nameSpan.end },
              severity: isBenign ? 'info' : 'warning',
              message: `Another thread can change \`${variable.name}\` between \`${pair.check.name}()\` and \`${act.name}()\`. ${isBenign ? 'That is harmless as long as both work out the same value.' : pair.remedy}`,
              variable,
              related: [{ at: pair.check, message: `\`${pair.check.name}()\` is called here` }],
              fixes: [rewrite && { title: `Use \`${rewrite.method}\``, edits: rewrite.edits }],
            },
            doubtAbout(java, act, pair, variable),
          ),
        );
      }
    }
  },
};

/** The locals that hold an atomic which was looked up in a shared concurrent map. */
function atomicsFromMaps(java: JavaFile): Variable[] {
  return java.callsNamed('get', 'computeIfAbsent').flatMap(({ parent, receiver }) => {
    const map = variableOf(receiver);
    const isAtomic = parent?.kind === 'variable' && parent.role === 'local' && java.types.isA(parent, ...ATOMICS);
    return isAtomic && map?.role === 'field' && isSharedSafeObject(java, map) ? parent : [];
  });
}

function isSharedSafeObject(java: JavaFile, variable: Variable): boolean {
  const { types, sharing } = java;
  const safety = types.safetyOf(variable);
  if ((safety !== 'concurrent' && safety !== 'synchronized') || !types.isA(variable, 'Map', 'Collection', ...ATOMICS))
    return false;
  if (variable.role !== 'field') {
    const uses = taskUses(java, variable);
    return uses.length === 0 || uses.some((one) => uses.some((other) => overlap(java, one, other)));
  }
  if (has(variable, 'static')) return true;
  // Old code uses these types without any thought of threads.
  return types.isA(variable, 'Vector', 'Hashtable')
    ? sharing.evidence(variable) !== undefined
    : !sharing.isConfined(variable.owner);
}

/** The calls on the variable, and on locals that are copies of it. */
function callsOn(java: JavaFile, variable: Variable): Call[] {
  const direct = java.accesses.of(variable);
  const copies = direct.flatMap(({ node: { parent } }) =>
    parent?.kind === 'variable' && parent.role === 'local' ? java.accesses.of(parent) : [],
  );
  return [...new Set([...direct, ...copies].flatMap(({ call }) => (call?.kind === 'call' ? call : [])))];
}

function doubtAbout(java: JavaFile, act: Call, { check, isFill }: Pair, variable: Variable): Doubt {
  const general = acceptedRace(java, act, variable) ?? unseenCallers(java, act);
  if (general || variable.role !== 'field') return general;
  const value = act.name === 'put' ? act.args[1] : undefined;
  const isCache = /cache/i.test(variable.name);
  const isFilled = value !== undefined && check.name === 'get' && (isFill || (isCache && !isArithmetic(java, value)));
  const isOfAnyType = java.types.of(variable)?.args[1]?.library === 'Object';
  const isGiven = value !== undefined && variableOf(value)?.role === 'parameter';
  if (
    isFilled &&
    !isGiven &&
    (isCache || !isOfAnyType) &&
    !isOneOfAKind(java, value, variable.owner) &&
    !countsEntries(java, value)
  )
    return 'it looks like a cache, for which a second copy serves as well as the first';
  if (
    isFill &&
    value &&
    !isGiven &&
    isInLargeClass(variable) &&
    !isOneOfAKind(java, value, variable.owner) &&
    !countsEntries(java, value)
  )
    return 'both threads most likely put the same value';
  return act.name === 'lazySet'
    ? '`lazySet` is most often used where only one thread writes'
    : weakSharing(java, variable);
}

/** A synchronized wrapper locks itself, so another lock does not keep out those who call it directly. */
function isWrongLock(java: JavaFile, act: Call, variable: Variable): boolean {
  if (!act.receiver || !java.types.actual(variable)?.library?.startsWith('Synchronized')) return false;
  if (holds(java.locks.heldAt(act), java.locks.monitorOf(act.receiver))) return false;
  const isBareRival = ({ call, held }: Use) => call?.name === act.name && held.length === 0;
  return has(variable, 'public') || (variable.role === 'field' && liveUses(java, variable).some(isBareRival));
}

function isExclusive(java: JavaFile, check: Call, act: Call, variable: Variable): boolean {
  const first = check.code === act.code ? check : (factsAt(java, act)[0]?.condition ?? check);
  if (
    (isOneCriticalSection(java, first, act) && !isWrongLock(java, act, variable)) ||
    java.locks.heldAt(act).some(isUncertain) ||
    hasOtherExclusion(java, act)
  )
    return true;
  // One consumer may test and then take, whatever the producers add.
  const takes = /^(remove|poll|pop|take|element|get|peek|clear|drainTo)/;
  const isRival = (name: string) =>
    takes.test(act.name) && !java.types.isA(variable, ...ATOMICS) ? takes.test(name) : true;
  const rivals = java.accesses
    .of(variable)
    .filter(
      ({ kind, call, node }) =>
        kind === 'mutate' &&
        isRival(call?.name ?? '') &&
        (variable.role !== 'field' || !java.sharing.isConstruction(node, variable)),
    );
  if (variable.role !== 'field') return variable.role === 'local' && rivals.length === 0;
  const isUnchanging = rivals.length === 0 && (has(variable, 'private') || has(variable, 'protected'));
  return java.sharing.isConstruction(act, variable) || isUnchanging || areOnOneThread(java, rivals);
}

function findPair(java: JavaFile, act: Call, variable: Variable): Pair | undefined {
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
  const tested = (remedy: string, matches: (test: (typeof tests)[number]) => boolean): Pair | undefined => {
    const test = tests.find(matches);
    return test && { check: test.call, remedy };
  };

  const asked = isMap && act.name === 'put' ? absentByHelper(java, act, isOnSame) : undefined;
  if (asked) return { check: asked, remedy: 'Use `computeIfAbsent` or `putIfAbsent`.' };
  const absent = isMap && act.name === 'put' ? tests.find(isAbsent) : undefined;
  if (absent) return { check: absent.call, remedy: 'Use `computeIfAbsent` or `putIfAbsent`.', isFill: true };
  const read =
    written &&
    findSource(java, written, (node) => isOnSame(node) && READS.test(node.name) && (!isKeyed || hasSameKey(node)));
  if (read?.kind === 'call' && written && values.throughLocals(written) !== read) {
    return {
      check: read,
      remedy: isMap
        ? 'Use `merge` or `compute`.'
        : isAtomic
          ? 'Use `addAndGet` or `updateAndGet`.'
          : 'Hold a lock across both.',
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
    const comparesValue = ({ call, guard }: (typeof tests)[number]) =>
      call.name === 'get' &&
      hasSameKey(call) &&
      isOnlyTest(java, guard, act) &&
      guard.isCertain &&
      guard.subject.kind !== 'field-access' &&
      (guard.relation === '==' ||
        (guard.relation === 'true' && guard.subject.kind === 'call' && guard.subject.name === 'equals'));
    if (act.name === 'remove' && act.args.length === 1 && tests.some(comparesValue))
      return tested('Use `remove(key, value)`.', comparesValue);
    const isTrusted = /^(get|remove)$/.test(act.name) && isTakenAsPresent(java, act);
    return isTrusted
      ? tested(
          `Call \`${act.name}\` once, and test its result for null.`,
          ({ call, guard }) =>
            hasSameKey(call) && /^(containsKey|get)$/.test(call.name) && /^(true|non-null)$/.test(guard.relation),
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

/** Whether the test is the one that decides on the act, and not a guard far above it such as `if (closed.get()) throw`. */
function isDirectly(guard: Guard, act: Call): boolean {
  const statement = statementOf(act);
  const isInside = guard.branch.end >= act.end;
  return isInside || statement?.parent === guard.branch.parent;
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

function isEverRemoved(java: JavaFile, map: Variable): boolean {
  return java.accesses.of(map).some(({ call }) => call?.name === 'remove');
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
  const parent = call.parent?.kind === 'ternary' ? call.parent.parent : call.parent;
  if (isResultIgnored(call) || (parent?.kind === 'binary' && /^[=!]=$/.test(parent.operator))) return false;
  const local =
    parent?.kind === 'variable' ? parent : parent?.kind === 'assign' ? variableOf(parent.target) : undefined;
  const isNullTest = ({ parent: test }: Expr) =>
    test?.kind === 'instanceof' || (test?.kind === 'binary' && /^[=!]=$/.test(test.operator));
  return !local || !java.referencesTo(local).some((use) => canFollow(call, use) && isNullTest(use));
}

/** A cache of immutable values loses only a little work when two threads fill the same entry. */
function isHarmlessCaching(java: JavaFile, act: Call, check: Call): boolean {
  const value = act.name === 'put' ? act.args[1] : undefined;
  if (!value || value.kind === 'literal' || isArithmetic(java, value)) return false;
  const map = variableOf(act.receiver);
  // Whoever asks `containsKey` first and then calls a method of their own means that method to run once.
  const callsOwnMethod = findSource(
    java,
    value,
    (node) => node.kind === 'call' && (!node.receiver || java.calls.target(node) !== undefined),
  );
  const isLookUp = check.name === 'get' || (check.name === 'containsKey' && !callsOwnMethod);
  return (
    isLookUp &&
    !countsEntries(java, value) &&
    isRepeatable(java, value, java.types.of(act.receiver ?? act)?.args[1], map?.type?.args[1]?.name)
  );
}

/** A value that numbers the entries differs from one thread to the next. */
function countsEntries(java: JavaFile, value: Expr): boolean {
  return (
    value.kind === 'literal' ||
    findSource(java, value, (node) => node.kind === 'increment' || (node.kind === 'call' && node.name === 'size')) !==
      undefined
  );
}

function isArithmetic(java: JavaFile, value: Expr): boolean {
  return (
    findSource(
      java,
      value,
      (node) => node.kind === 'binary' && node.operator === '+' && !java.types.isA(node, 'String'),
    ) !== undefined
  );
}
