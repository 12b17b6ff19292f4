import { isChange, type Access } from '../../java/accesses';
import type { Call, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { isMutatorName } from '../../java/library';
import { has, isNull, returnedValues, variableOf } from '../../java/tree';
import { simpleName } from '../../java/types';
import { protectField } from '../fixes/sharedField';
import type { Problem, Rule } from '../rule';
import { unseenCallers } from '../state/callers';
import {
  acceptedRace,
  isInLargeClass,
  isInSetter,
  protectsItsOtherState,
  weakSharing,
  withDoubt,
  type Doubt,
} from '../state/doubt';
import { hasOtherExclusion, isUnguarded } from '../state/exclusion';
import { inLargerCode, needsSignOfHarm } from '../state/harm';
import { areOnOneThread, capturedLocals, isOwnSlot, overlap, runsAlongside, taskUses } from '../state/overlap';
import { hasDeclaredGuard, isPlainStore, isRacyChange, liveUses, racyChanges } from '../state/uses';
import { consequence, placeOf, relatedUses } from '../state/wording';

export const unguardedSharedWrite: Rule = {
  id: 'unguarded-shared-write',
  severity: 'warning',
  summary: 'Code that runs on several threads changes a field or captured container with no lock.',
  supersedes: ['stale-field-read'],
  check(java, report) {
    for (const call of java.callsNamed('computeIfAbsent')) {
      const problem = changedValueOfSafeMap(java, call);
      if (problem) report(problem);
    }
    for (const variable of [...java.usedFields(), ...capturedLocals(java)]) {
      if (has(variable, 'static') || hasDeclaredGuard(variable)) continue;
      const mayBeShared = java.threads.tasks.length > 0 || java.sharing.evidenceOfType(variable.owner);
      if (!mayBeShared || !java.accesses.of(variable).some(isChange)) continue;
      const byTasks = changedByTasks(java, variable);
      const problem = byTasks
        ? withDoubt(
            byTasks,
            variable.role === 'field' ? (weakSharing(java, variable) ?? oneTaskAtATime(java, variable)) : undefined,
          )
        : changedInSharedObject(java, variable);
      if (problem)
        report({ ...problem, variable, fixes: variable.role === 'field' ? protectField(java, variable) : [] });
    }
  },
};

function changedByTasks(java: JavaFile, variable: Variable): Problem | undefined {
  const isBare = (access: Access) =>
    isRacyChange(java, access) &&
    isUnguarded(java, { ...access, held: java.locks.heldAt(access.node) }) &&
    !isOwnSlot(java, access);
  const uses = taskUses(java, variable);
  // Threads that store the same constant lose nothing. Whether the store is seen is another rule's matter.
  const changes = uses.filter(
    ({ access }) => isBare(access) && !(access.value?.kind === 'literal' && isPlainAssignment(access)),
  );
  const outside =
    changes.length > 0
      ? java.accesses.of(variable).filter((access) => isBare(access) && !uses.some((use) => use.access === access))
      : [];
  for (const change of changes) {
    const rivals = changes.filter(
      (other) => overlap(java, change, other) && !areOtherSlots(java, change.access, other.access),
    );
    const rival =
      rivals[0]?.access ??
      outside.find((access) => runsAlongside(java, access, change) && !areOtherSlots(java, change.access, access));
    if (!rival) continue;
    const { access, task } = change;
    return {
      at: placeOf(access),
      message: `Several threads change \`${variable.name}\` with no lock. ${consequence(java, access)}`,
      related: [
        {
          at: task.site.kind === 'call' ? task.site.nameSpan : task.site.type,
          message: 'The code is given to other threads here',
        },
        ...relatedUses([rival], access),
      ],
    };
  }
  return undefined;
}

function oneTaskAtATime(java: JavaFile, field: Variable): Doubt {
  const isFannedOut = taskUses(java, field).some(
    ({ task, access }) => task.repeated && !task.code?.owner.outer && isChange(access) && java.accesses.isOwn(access),
  );
  const sites = new Set(taskUses(java, field).flatMap(({ task, access }) => (isChange(access) ? task.site : [])));
  const areStartedTogether = sites.size > 1 && new Set([...sites].map(({ code }) => code)).size === 1;
  return isFannedOut || areStartedTogether
    ? undefined
    : inLargerCode(java, field, () => 'the class may run one such task at a time');
}

function isPlainAssignment({ value }: Access): boolean {
  return value?.parent?.kind === 'assign' && value.parent.operator === '=';
}

function areOtherSlots(java: JavaFile, one: Access, other: Access): boolean {
  const [first, second] = [one, other].map(({ node: { parent } }) =>
    parent?.kind === 'index' ? java.values.integer(parent.index) : undefined,
  );
  return first !== second;
}

/** A class that says or shows that threads share its objects, and yet updates a field with no lock. */
function changedInSharedObject(java: JavaFile, field: Variable): Problem | undefined {
  const evidence =
    field.role === 'field' && java.declares(field) ? java.sharing.evidenceOfType(field.owner) : undefined;
  if (!evidence || evidence.kind === 'singleton') return undefined;
  const changes = racyChanges(java, field);
  const change = changes.find(
    (use) =>
      isUnguarded(java, use) &&
      !isPlainStore(java, use) &&
      !isInSetter(use) &&
      !isNull(use.value) &&
      !isOwnSlot(java, use),
  );
  if (!change || areOnOneThread(java, changes)) return undefined;
  if (
    evidence.kind !== 'annotation' &&
    (!protectsItsOtherState(java, field) || liveUses(java, field).some(({ held }) => held.length > 0))
  )
    return undefined;
  const isOneOfMany = evidence.kind !== 'annotation' && (isInLargeClass(field) || needsSignOfHarm(java, field));
  return withDoubt(
    {
      at: placeOf(change),
      message: `${evidence.reason}, so threads share its objects, but \`${field.name}\` is changed with no lock. ${consequence(java, change)}`,
      related: relatedUses(liveUses(java, field), change),
    },
    acceptedRace(java, change.node, field) ??
      unseenCallers(java, change.node) ??
      weakSharing(java, field) ??
      (isOneOfMany ? 'in a class this large, the field may belong to one thread' : undefined),
  );
}

/** `groups.computeIfAbsent(key, k -> new ArrayList<>()).add(item)`: the map is thread-safe, and the list is not. */
function changedValueOfSafeMap(java: JavaFile, call: Call): Problem | undefined {
  const { types, sharing } = java;
  const [map, maker, change] = [variableOf(call.receiver), call.args[1], call.parent];
  if (map?.role !== 'field' || maker?.kind !== 'lambda' || change?.kind !== 'call' || change.receiver !== call)
    return undefined;
  const [made] = returnedValues(maker);
  const type = made && java.safety.of(made) === 'unsafe' ? types.actual(made) : undefined;
  if (!type?.library || !isMutatorName(change.name) || java.safety.of(map) !== 'concurrent') return undefined;
  if (
    sharing.isConfined(map.owner) ||
    sharing.isConstruction(call, map) ||
    java.locks.heldAt(call).length > 0 ||
    hasOtherExclusion(java, call)
  )
    return undefined;
  const problem = {
    at: change.nameSpan,
    message: `\`${map.name}\` is thread-safe, but the ${simpleName(type)} in it is not, and is changed here with no lock. Use a concurrent collection, or change it inside \`compute\`.`,
    related: made && [{ at: made, message: 'The value is made here' }],
  };
  return withDoubt(
    problem,
    acceptedRace(java, call, map) ??
      unseenCallers(java, call) ??
      inLargerCode(java, call, () => (has(map, 'static') ? undefined : 'each key may belong to one thread')),
  );
}
