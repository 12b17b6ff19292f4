import type { Access } from '../../java/accesses';
import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { find, has, returnedValues } from '../../java/tree';
import { simpleName } from '../../java/types';
import { synchronizeField } from '../fixes/locking';
import { makePerThread } from '../fixes/perThread';
import type { Problem, Rule } from '../rule';
import { carefulCallers, inProgram, singleThreadedProgram } from '../state/callers';
import { isInLargeClass, protectsItsOtherState, withDoubt, type Doubt } from '../state/doubt';
import { excludeEachOther, hasOtherExclusion, isUnguarded } from '../state/exclusion';
import { inLargerCode, needsSignOfHarm } from '../state/harm';
import { areOnOneThread, capturedLocals, overlap, taskUses } from '../state/overlap';
import { hasDeclaredGuard, liveUses } from '../state/uses';
import { placeOf, relatedUses } from '../state/wording';
import { isOnlyLogged } from '../support/logging';
import { onlyReaches } from '../support/shown';

export const sharedUnsafeObject: Rule = {
  id: 'shared-unsafe-object',
  severity: 'warning',
  summary:
    'A shared date or number format, `Calendar`, `Matcher`, `MessageDigest` or the like is used without a common lock.',
  supersedes: [
    'exposed-mutable-static',
    'shared-mutable-static',
    'mutable-singleton-field',
    'inconsistent-locking',
    'unguarded-shared-write',
  ],
  check(java, report) {
    for (const variable of [...java.usedFields(), ...capturedLocals(java)]) {
      const kept = usedFromStaticMap(java, variable);
      if (kept) report(kept);
      const type = java.safety.statedOf(variable) === 'stateful' ? java.types.actual(variable) : undefined;
      if (!type || hasDeclaredGuard(variable) || isUsedWithoutState(java, variable)) continue;
      const uses = variable.role === 'field' ? liveUses(java, variable).filter(({ kind }) => kind === 'mutate') : [];
      const evidence = variable.role === 'field' ? java.sharing.evidence(variable) : undefined;
      const isShared =
        evidence &&
        evidence.kind !== 'thread' &&
        (!/^(locks|volatile)$/.test(evidence.kind) ||
          (java.declares(variable) &&
            !isInLargeClass(variable) &&
            !needsSignOfHarm(java, variable) &&
            protectsItsOtherState(java, variable)));
      const bare = uses.find((use) => isUnguarded(java, use));
      const apart = uses.find(
        (use) => !hasOtherExclusion(java, use.node) && uses.some((other) => !excludeEachOther(use, other)),
      );
      const inTasks = raceInTasks(java, variable);
      const use =
        (isShared && (has(variable, 'static') || !areOnOneThread(java, uses)) ? (bare ?? apart) : undefined) ??
        inTasks ??
        givenToEachThread(java, variable);
      if (!use) continue;
      const why = use === inTasks || !evidence ? 'several threads run this code' : evidence.reason;
      const problem = {
        at: placeOf(use),
        message: `${simpleName(type)} keeps state while it works, and ${why}. With no common lock, threads that use \`${variable.name}\` at once get wrong results.`,
        variable,
        related: relatedUses(uses, use),
        fixes: variable.role === 'field' ? [makePerThread(java, variable), synchronizeField(java, variable)] : [],
      };
      report(
        withDoubt(
          problem,
          singleThreadedProgram(java, use.node) ??
            inLargerCode(
              java,
              use.node,
              () =>
                onlyForLogs(java, variable, uses) ??
                lockedByOpenJdk(java, variable, uses) ??
                inProgram(java, use.code) ??
                carefulCallers(java, use.node),
            ),
        ),
      );
    }
  },
};

/** Not for a date format, whose calendar throws often when it is shared. */
function onlyForLogs(java: JavaFile, variable: Variable, uses: Access[]): Doubt {
  const isLogged = uses.length > 0 && uses.every(({ node }) => onlyReaches(java, node, isOnlyLogged));
  return isLogged && java.types.isA(variable, 'NumberFormat')
    ? 'the numbers that it formats are only logged'
    : undefined;
}

/** The pattern of a field in another file is not known, and most patterns have no grouping. */
function lockedByOpenJdk(java: JavaFile, variable: Variable, uses: Access[]): Doubt {
  const made = java.values.soleValue(variable);
  const pattern = made?.kind === 'new' ? made.args[0] : undefined;
  const isUngrouped = pattern?.kind === 'literal' ? !pattern.text.includes(',') : !java.declares(variable);
  return isUngrouped && java.types.isA(variable, 'NumberFormat') && uses.every(({ call }) => call?.name === 'format')
    ? 'OpenJDK happens to lock it while it formats by a pattern without grouping'
    : undefined;
}

/** These calls leave the object as it is, once it is set up. */
function isUsedWithoutState(java: JavaFile, variable: Variable): boolean {
  const calls = java.accesses
    .of(variable)
    .flatMap(({ call, node }) => (call && !java.sharing.isConstruction(node, variable) ? call.name : []));
  const isOnly = (name: string) => calls.length > 0 && calls.every((each) => each === name);
  return (
    isOnly('newDocument') ||
    (isOnly('get') && java.types.isA(variable, 'Calendar') && needsSignOfHarm(java, variable)) ||
    hasNoSubformats(java, variable)
  );
}

/** A `MessageFormat` keeps no state while it fills in plain placeholders such as `{0}`. */
function hasNoSubformats(java: JavaFile, variable: Variable): boolean {
  const made = java.values.soleValue(variable);
  const pattern = made?.kind === 'new' && java.types.isA(made, 'MessageFormat') ? made.args[0] : undefined;
  return (
    pattern !== undefined &&
    needsSignOfHarm(java, variable) &&
    find(pattern, 'name').length === 0 &&
    !/\{\s*\d+\s*,/.test(java.source(pattern)) &&
    java.accesses.of(variable).every(({ call }) => call?.name === 'format')
  );
}

function raceInTasks(java: JavaFile, variable: Variable): Access | undefined {
  const uses = taskUses(java, variable).filter(({ access }) => access.kind === 'mutate');
  const locked = ({ node }: Access) => ({ held: java.locks.heldAt(node) });
  return uses.find((one) =>
    uses.some((other) => overlap(java, one, other) && !excludeEachOther(locked(one.access), locked(other.access))),
  )?.access;
}

/** `ThreadLocal.withInitial(() -> FORMAT)` gives all threads the same object. */
function givenToEachThread(java: JavaFile, variable: Variable): Access | undefined {
  return java.accesses.of(variable).find(({ node, code }) => {
    const isInitial =
      code.kind === 'lambda'
        ? code.parent?.kind === 'call' && code.parent.name === 'withInitial'
        : code.name === 'initialValue';
    return isInitial && returnedValues(code).includes(node);
  });
}

/** `FORMATS.get(pattern).format(date)`: however safe the map is, all threads get the same object from it. */
function usedFromStaticMap(java: JavaFile, map: Variable): Problem | undefined {
  const type = has(map, 'static') && java.types.isA(map, 'Map') ? java.types.of(map)?.args[1] : undefined;
  if (!type || java.safety.ofType(type) !== 'stateful') return undefined;
  const use = liveUses(java, map).find((each) => {
    const next = each.call && /^(get|computeIfAbsent)$/.test(each.call.name) ? each.call.parent : undefined;
    return next?.kind === 'call' && next.receiver === each.call && next.name !== 'clone' && isUnguarded(java, each);
  });
  return (
    use && {
      at: placeOf(use),
      message: `${simpleName(type)} keeps state while it works, and all threads get the same one from static \`${map.name}\`. With no common lock, threads that use it at once get wrong results.`,
    }
  );
}
