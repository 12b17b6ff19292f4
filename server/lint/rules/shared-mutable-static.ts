import type { Node, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { isMain } from '../../java/sharing';
import { enclosing, has, outermostType, variableOf } from '../../java/tree';
import { protectField } from '../fixes/sharedField';
import type { Rule } from '../rule';
import { isInStartUp, isOnlyReachedFrom, unseenCallers } from '../state/callers';
import { dependsOn, findSource } from '../state/dependence';
import { acceptedRace, isInSetter, withDoubt, type Doubt } from '../state/doubt';
import { isUnguarded } from '../state/exclusion';
import { inLargerCode, internalPackage, isInPublicMethod } from '../state/harm';
import { isOwnSlot, runsInTask, waitsBefore } from '../state/overlap';
import { isOneOfAKind } from '../state/repeatable';
import { hasDeclaredGuard, isPlainStore, liveUses, racyChanges, type Use } from '../state/uses';
import { consequence, placeOf, relatedUses } from '../state/wording';

const MAX_SETTINGS = 3;

export const sharedMutableStatic: Rule = {
  id: 'shared-mutable-static',
  severity: 'warning',
  summary:
    'A static field, or the collection, array or builder in it, is changed after class initialisation with no lock.',
  supersedes: ['exposed-mutable-static'],
  check(java, report) {
    const changes = java
      .usedFields()
      .flatMap((field) => (hasDeclaredGuard(field) ? [] : (bareChangeOf(java, field) ?? [])));
    const settings = changes.filter((change) =>
      racyChanges(java, change.variable).every((each) => isPlainStore(java, each)),
    );
    for (const change of changes) {
      const { variable: field, node } = change;
      const isStatic = has(field, 'static');
      const subject = isStatic
        ? `Static \`${field.name}\` is`
        : `\`${field.name}\` belongs to an object in a static field, so it is`;
      const problem = {
        at: placeOf(change),
        message: `${subject} shared by all threads, and is changed here with no lock. ${consequence(java, change)}`,
        variable: field,
        related: relatedUses(liveUses(java, field), change),
        fixes: isStatic ? protectField(java, field) : [],
      };
      const isOneOfManySettings = settings.length > MAX_SETTINGS && settings.includes(change);
      const doubt = isOneOfManySettings
        ? 'the class is a table of settings, most likely filled at start-up'
        : (cachedSlot(java, change) ??
          refusedWhenLate(java, change) ??
          setAtStartUp(java, change) ??
          switchedOffOnFailure(java, change) ??
          onMainThread(java, change) ??
          inLargerCode(java, node, () => sameEachTime(java, change)));
      report(withDoubt(problem, acceptedRace(java, node, field) ?? unseenCallers(java, node) ?? doubt));
    }
  },
};

function bareChangeOf(java: JavaFile, field: Variable): Use | undefined {
  const changes = has(field, 'static') ? racyChanges(java, field) : updatesThroughStatic(java, field);
  const bare = changes.filter(
    (use) =>
      isUnguarded(java, use) &&
      !isOwnSlot(java, use) &&
      !(use.code.kind === 'method' && isMain(use.code) && waitsBefore(java, use.node)),
  );
  return bare.find(({ node }) => !unseenCallers(java, node)) ?? bare[0];
}

/** `STATS.hits++` */
function updatesThroughStatic(java: JavaFile, field: Variable): Use[] {
  if (has(field, 'volatile') || !java.referencesTo(field).some(staticHolderOf)) return [];
  return java.accesses.of(field).flatMap((access) => {
    const { node, kind } = access;
    const holder = kind === 'update' ? staticHolderOf(node) : undefined;
    return holder && !java.sharing.isConstruction(node, holder) ? { ...access, held: java.locks.heldAt(node) } : [];
  });
}

function staticHolderOf(use: Node): Variable | undefined {
  const holder = use.kind === 'field-access' ? variableOf(use.object) : undefined;
  return holder && has(holder, 'static') ? holder : undefined;
}

/** A store does harm when threads bring different values, and a slot or a fixed table is never left half changed. */
function sameEachTime(java: JavaFile, change: Use): Doubt {
  const { variable, node, kind, value } = change;
  const internal =
    isInPublicMethod(java, node) || java.types.isA(variable, 'Collection', 'Map') ? undefined : internalPackage(java);
  if (internal) return internal;
  if (/test/i.test(variable.name)) return `\`${variable.name}\` looks like a hook for tests`;
  const isRead = java.accesses
    .of(variable)
    .some((use) => use.kind === 'read' || use.node.parent?.parent?.kind !== 'expression');
  const isHidden = !has(variable, 'public') && !has(variable, 'protected');
  if (!isRead && isHidden && kind !== 'mutate') return 'nothing in its file reads it';
  if (/warn|logged/i.test(variable.name) && !isInSetter(change))
    return 'it only keeps a message from being logged too often';
  if (kind === 'update') return oneCounting(java, change);
  if (kind === 'mutate') {
    if (
      !java.types.actual(variable)?.library &&
      !variable.type?.dimensions &&
      !java.types.isA(variable, 'Collection', 'Map')
    )
      return 'the state of this object may not matter to its callers';
    const isSlot =
      node.parent?.kind === 'index' && node.parent.parent?.kind === 'assign' && node.parent.parent.operator === '=';
    return isSlot || java.types.isA(variable, 'EnumMap')
      ? 'threads most likely store the same in each slot'
      : undefined;
  }
  if (kind === 'write' && /cache/i.test(variable.name) && !isInSetter(change))
    return 'a lost entry of a cache is made again';
  if (isInSetter(change) && isInPublicMethod(java, node)) return undefined;
  if (value && dependsOn(java, value, variable))
    return isInPublicMethod(java, node) ? undefined : 'a lost update may only cost a little work';
  const isGiven =
    value && findSource(java, value, (source) => source.kind === 'name' && source.variable?.role === 'parameter');
  if (!isGiven) return 'threads most likely store the same value';
  return isInPublicMethod(java, node) ? undefined : 'the class may keep this code to start-up';
}

/** Most such counters number things for people, or count for a statistic. */
function oneCounting(java: JavaFile, { node, code }: Use): Doubt {
  const step = node.parent;
  const isHandedOut = step?.kind === 'increment' && step.parent?.kind === 'return' && isInPublicMethod(java, node);
  return runsInTask(java, code) || isHandedOut ? undefined : 'a number that is lost or repeated may do no harm';
}

function onMainThread(java: JavaFile, { variable }: Use): Doubt {
  const isMainOnly =
    has(variable, 'private') && liveUses(java, variable).every(({ node }) => isOnlyReachedFrom(java, node, isMain));
  return isMainOnly ? 'only the main thread gets to it' : undefined;
}

/** `if (table[i] == null) table[i] = workOut(i);` */
function cachedSlot(java: JavaFile, { node, kind, value, variable, code }: Use): Doubt {
  if (kind !== 'mutate' || !value || node.parent?.kind !== 'index' || dependsOn(java, value, variable))
    return undefined;
  const isLookedUpFirst = liveUses(java, variable).some(
    (use) => use.kind === 'read' && use.code === code && use.node.parent?.kind === 'index' && use.node.end < node.start,
  );
  const isCache =
    isLookedUpFirst && variableOf(value)?.role !== 'parameter' && !isOneOfAKind(java, value, variable.owner);
  return isCache ? 'it looks like a cache, for which a second copy serves as well as the first' : undefined;
}

/** `if (started) throw new IllegalStateException(); mode = value;` */
function refusedWhenLate(java: JavaFile, change: Use): Doubt {
  const isRefused = factsAt(java, change.node).some(({ subject, relation, branch }) => {
    const flag = variableOf(subject);
    return relation === 'false' && flag?.role === 'field' && flag !== change.variable && branch.end < change.node.start;
  });
  return isInSetter(change) && isRefused ? 'the setter refuses to run once the setting is in use' : undefined;
}

function setAtStartUp(java: JavaFile, { variable }: Use): Doubt {
  const isSetUp =
    has(outermostType(variable.owner), 'public') &&
    racyChanges(java, variable).every((use) => use.kind === 'write' && isInStartUp(java, use.node));
  return isSetUp ? `\`${variable.name}\` is set only at start-up` : undefined;
}

/** `catch (UnsatisfiedLinkError e) { isSupported = false; }` */
function switchedOffOnFailure(java: JavaFile, { variable }: Use): Doubt {
  const isSwitch = racyChanges(java, variable).every(
    ({ node, value }) => value?.kind === 'literal' && enclosing(node, 'catch'),
  );
  return isSwitch ? 'a thread that misses the change only fails once more' : undefined;
}
