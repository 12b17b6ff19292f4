import { isChange } from '../../java/accesses';
import type { Node, TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { exclusive } from '../../java/lock';
import { contains, enclosing, find, has, isNull, statementsOf, variableOf } from '../../java/tree';
import { useHolderClass } from '../fixes/holder';
import { synchronizeField } from '../fixes/locking';
import type { Rule } from '../rule';
import { isInStartUp, unseenCallers } from '../state/callers';
import { acceptedRace, isInLargeClass, isInSetter, weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { hasOtherExclusion, isUncertain } from '../state/exclusion';
import { inLargerCode, isInPublicMethod } from '../state/harm';
import { guardedStatements, lazyInitsOf, sharedLazyInits, type LazyInit } from '../state/lazyInit';
import { areOnOneThread } from '../state/overlap';
import { isOneOfAKind, isResource, sourcesOf } from '../state/repeatable';
import { isRacyChange, liveUses } from '../state/uses';
import { placeOf } from '../state/wording';
import { isLogCall } from '../support/logging';

export const unsynchronizedLazyInit: Rule = {
  id: 'unsynchronized-lazy-init',
  severity: 'warning',
  summary: 'A shared field or flag is tested and then set with no lock, or under a lock without a second test.',
  supersedes: [
    ...['shared-mutable-static', 'mutable-singleton-field', 'inconsistent-locking', 'unguarded-shared-write'],
    ...['stale-field-read', 'published-before-initialized', 'volatile-compound-update'],
  ],
  check(java, report) {
    const racy = sharedLazyInits(java).filter((init) => isRacy(java, init));
    for (const init of racy) {
      const { field, write, tests, isFlag, isBenign } = init;
      const test = tests[0];
      if (!test || racy.find((other) => other.field === field) !== init) continue;
      const [lock] = exclusive(write.held);
      const name = `\`${field.name}\``;
      const outcome = isFlag ? 'both do the work that it guards' : 'each store their own value';
      const message = isBenign
        ? `Two threads can both work out ${name}. That is harmless as long as the result is always the same and never changes.`
        : lock
          ? `${name} is not tested again once \`${lock.name}\` is held, so two threads can pass the test and ${outcome}.`
          : `${name} is tested and then set with no lock, so two threads can pass the test and ${outcome}.`;
      const isOnlyChange = liveUses(java, field).every((use) => use.kind !== 'update');
      report(
        withDoubt(
          {
            at: placeOf(write),
            message,
            severity: isBenign ? 'info' : 'warning',
            variable: isBenign && !isOnlyChange ? undefined : field,
            covers: [...guardedStatements(test, write.node), ...(write.code !== test.read.code ? [write.code] : [])],
            related: [{ at: test.guard.condition, message: `${name} is tested here` }],
            fixes: [
              useHolderClass(java, init),
              synchronizeField(java, field, [test.read, ...guardedStatements(test, write.node)]),
            ],
          },
          doubtAbout(java, init),
        ),
      );
    }
  },
};

function isRacy(java: JavaFile, init: LazyInit): boolean {
  const { field, write, isRetested, isFlag } = init;
  if (isRetested || write.held.some(isUncertain) || hasOtherExclusion(java, write.node)) return false;
  if (isFlag && !guardsWork(init)) return false;
  if (!has(field, 'static') && !java.sharing.evidence(field) && java.sharing.isForOneThread(field.owner)) return false;
  const writes = liveUses(java, field).filter(({ kind }) => kind !== 'read');
  return has(field, 'static') || !areOnOneThread(java, writes);
}

function doubtAbout(java: JavaFile, init: LazyInit): Doubt {
  const { field, write, value, isFlag, tests } = init;
  const general =
    acceptedRace(java, write.node, field) ??
    weakSharing(java, field) ??
    inLargerCode(java, write.node, () => harmlessTwice(java, init)) ??
    unseenCallers(java, write.node);
  if (general) return general;
  const isNeverReset = liveUses(java, field).every((use) => use.kind !== 'write' || use === write);
  if (isNeverReset && has(field, 'static') && java.threads.runBy(field.owner.classInit).has(write.code))
    return 'the class has done it once by the time that it is initialised';
  const evidence = java.sharing.evidence(field)?.kind;
  const isOfOneObject = evidence !== 'static' && evidence !== 'singleton' && evidence !== 'annotation';
  const isLarge = isInLargeClass(field);
  const isBystander =
    isFlag ||
    (evidence !== 'thread' && !has(field, 'volatile') && liveUses(java, field).every(({ held }) => held.length === 0));
  if (isOfOneObject && isLarge && isBystander)
    return 'in a class this large, one thread may own this part of its state';
  if ((isFlag || isOfOneObject) && !tests.some(({ guard }) => guard.isCertain))
    return `\`${field.name}\` is only one of the reasons to do the work`;
  const isLookedUp = sourcesOf(java, value).some(
    (source) =>
      source.kind === 'call' && source.name === 'get' && source.args.some(({ kind }) => kind === 'class-literal'),
  );
  if (isLookedUp && !isFlag) return 'both threads look up the same object';
  if (isFlag) return onlyLogs(init) ? 'the flag only keeps a message from being logged twice' : undefined;
  const isGiven = find(value, 'name').some(({ variable }) => variable?.role === 'parameter') && value.kind !== 'new';
  const refusesSecond = tests.some(
    ({ guard: { branch } }) => branch.kind === 'if' && statementsOf(branch.whenTrue).at(-1)?.kind === 'throw',
  );
  if (isGiven && refusesSecond) return 'the test only refuses a setting that is made twice';
  const lazyWrites = lazyInitsOf(java, field).map((each) => each.write);
  const isState = liveUses(java, field).some(
    (use) => use.kind === 'write' && !isNull(use.value) && !lazyWrites.includes(use) && !isInSetter(use),
  );

  if (isState && isOfOneObject) return `\`${field.name}\` is also set with no test, so it is more than a lazy value`;

  const isChanged = liveUses(java, field).some(({ kind }) => kind === 'mutate');
  // Whoever reads the field once, into a local, or makes it volatile, has thought of threads.
  const isSingleCheck = tests.some(
    ({ guard }) => variableOf(guard.subject)?.role === 'local' || guard.subject.kind === 'assign',
  );

  const isSafelyPublished = has(field, 'volatile');
  const made = java.values.throughLocals(value);
  const isForeign =
    made.kind === 'new' &&
    !java.types.of(made)?.library &&
    !java.all('type').some(({ name }) => name === made.type.name);
  const isCache = isOneOfAKind(java, value, field.owner)
    ? isSingleCheck && isSafelyPublished && isForeign
    : isSingleCheck || (isOfOneObject && isLarge) || (isSafelyPublished && (isLarge || field.type?.dimensions !== 0));
  return !isChanged && isCache
    ? 'it looks like a cache, for which a second copy serves as well as the first'
    : undefined;
}

/** Doing it twice does harm when it opens a resource, fills shared containers, or makes one that others go on to change. */
function harmlessTwice(java: JavaFile, { field, write, value, isFlag, tests: [test] }: LazyInit): Doubt {
  const isGlobal = has(field, 'static') || java.sharing.singleton(field.owner) !== undefined;
  const isCalledByName = isInPublicMethod(java, write.node) || !isGlobal;
  if (isCalledByName && isInStartUp(java, write.node)) return 'this code most likely runs before other threads do';
  if (isFlag) {
    const work = test ? guardedStatements(test, write.node) : [];
    const reached = work
      .flatMap((statement) => find(statement, 'call'))
      .flatMap((call) => java.calls.target(call) ?? [])
      .flatMap((target) => (target.body ? [...java.threads.runBy(target)] : []));
    const changes = [write.code, ...reached]
      .flatMap((code) => java.accesses.in(code))
      .filter(({ code, node }) => code !== write.code || work.some((statement) => contains(statement, node)));
    const fills = changes.some((change) => change.kind === 'mutate' && isRacyChange(java, change));
    return isGlobal && fills ? undefined : 'the work may do no harm when it is done twice';
  }
  if (field.initializer && !isNull(field.initializer) && !/^(literal|unary)$/.test(field.initializer.kind))
    return 'it starts out set, so this runs only after a reset';
  const isSetting = isGlobal && isInSetter(write) && isInPublicMethod(java, write.node);
  const isFilled =
    liveUses(java, field).some(({ kind, call }) => kind === 'mutate' && call?.name !== 'computeIfAbsent') &&
    (isGlobal || (java.safety.of(field) === 'concurrent' && isInPublicMethod(java, write.node)));
  const isOwnInstance =
    has(field, 'static') &&
    sourcesOf(java, value).some(
      (source) => source.kind === 'new' && java.types.of(source)?.decl === field.owner && keepsState(java, field.owner),
    );
  return isSetting || isFilled || isOwnInstance || isResource(java, value)
    ? undefined
    : 'a second copy may serve as well as the first';
}

function keepsState(java: JavaFile, type: TypeDecl): boolean {
  return type.fields.some((field) => !has(field, 'static') && liveUses(java, field).some(isChange));
}

/** `if (!dirty) dirty = true;` ends the same however many threads do it, and a flag set under a further test is no once-only flag. */
function guardsWork({ tests: [test], write }: LazyInit): boolean {
  const inner = enclosing(write.node, 'if');
  if (
    inner &&
    inner !== test?.guard.branch &&
    test?.guard.branch.code === write.code &&
    inner.start > test.guard.branch.start
  )
    return false;
  const statements = test ? guardedStatements(test, write.node) : [];
  const own = statements.find((statement) => contains(statement, write.node));
  if (own?.kind === 'if' || own?.kind === 'loop' || own?.kind === 'switch') return false;
  return (
    own?.kind !== 'expression' ||
    statements.some((statement) => statement !== own && (statement.kind !== 'return' || statement.value))
  );
}

function onlyLogs({ tests: [test], write }: LazyInit): boolean {
  const work = (test ? guardedStatements(test, write.node) : []).filter(
    (statement) => !contains(statement, write.node),
  );
  const isLog = (statement: Node) => statement.kind === 'expression' && isLogCall(statement.expression);
  return work.length > 0 && work.every(isLog);
}
