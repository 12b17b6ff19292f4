import type { Call, Expr, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { holds } from '../../java/lock';
import { has, variableOf } from '../../java/tree';
import { asOneCall } from '../fixes/mapIdioms';
import type { Rule } from '../rule';
import { unseenCallers } from '../state/callers';
import { findSource } from '../state/dependence';
import { acceptedRace, isInLargeClass, weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { hasOtherExclusion, isOneCriticalSection, isUncertain } from '../state/exclusion';
import { inLargerCode, internalPackage, isInPublicMethod } from '../state/harm';
import { areOnOneThread, capturedLocals, overlap, taskUses } from '../state/overlap';
import { ATOMICS, findPair, isEverRemoved, type Pair } from '../state/pairs';
import { isOneOfAKind, isRepeatable, isResource, sourcesOf } from '../state/repeatable';
import { liveUses, type Use } from '../state/uses';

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
  const safety = java.safety.statedOf(variable);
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

/** What does harm is a lost update, a lost container or resource, and an entry that is gone when it is read. */
function harmlessPair(java: JavaFile, act: Call, { form }: Pair, variable: Variable): Doubt {
  if (variable.role === 'local' && act.args[0]?.kind !== 'literal') return undefined;
  if (!has(variable, 'static') && java.sharing.isForOneThread(variable.owner))
    return 'objects of this class are meant for one thread';
  const value = act.args[1];
  const isChangedLater = (source: Expr) =>
    source.kind === 'new' && java.types.isA(source, 'Collection', 'Map', 'LongAdder', ...ATOMICS);
  const isHarmful =
    form === 'update' ||
    (form === 'reread' && act.parent?.kind !== 'return' && isEverRemoved(java, variable)) ||
    (form === 'fill' &&
      value !== undefined &&
      (isResource(java, value) || sourcesOf(java, value).some(isChangedLater)));
  if (isHarmful && form === 'fill' && /cache/i.test(variable.name)) return 'a lost entry of a cache is made again';
  if (isHarmful)
    return isInPublicMethod(java, act) || form === 'reread' || has(variable, 'static')
      ? internalPackage(java)
      : 'the class may keep this code to one thread at a time';
  return form === 'fill'
    ? 'either value may serve, or each key belong to one thread'
    : 'one thread may do all such changes, or a second one do no harm';
}

function doubtAbout(java: JavaFile, act: Call, pair: Pair, variable: Variable): Doubt {
  const { check } = pair;
  const isFill = pair.form === 'fill';
  const general =
    acceptedRace(java, act, variable) ??
    inLargerCode(java, act, () => harmlessPair(java, act, pair, variable)) ??
    unseenCallers(java, act);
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
    hasOtherExclusion(java, act) ||
    isKeyedByThread(java, act, variable)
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

/** No other thread uses the entry of `Thread.currentThread()`, or of its id. */
function isKeyedByThread(java: JavaFile, { args: [written] }: Call, variable: Variable): boolean {
  const key = written && java.values.throughLocals(written);
  const isId = key?.kind === 'call' && /^(getId|threadId)$/.test(key.name);
  const thread = isId && key.receiver ? java.values.throughLocals(key.receiver) : key;
  return thread?.kind === 'call' && thread.name === 'currentThread' && java.types.isA(variable, 'Map');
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
