import type { Access } from '../../java/accesses';
import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has, returnedValues } from '../../java/tree';
import { simpleName } from '../../java/types';
import { synchronizeField } from '../fixes/locking';
import { makePerThread } from '../fixes/perThread';
import type { Rule } from '../rule';
import { areOnOneThread, capturedLocals, overlap, taskUses } from '../state/overlap';
import {
  excludeEachOther,
  hasDeclaredGuard,
  hasOtherExclusion,
  isUnguarded,
  liveUses,
  placeOf,
  relatedUses,
} from '../state/uses';
import { protectsItsOtherState } from '../state/doubt';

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
      const type = java.types.safetyOf(variable) === 'stateful' ? java.types.actual(variable) : undefined;
      if (!type || hasDeclaredGuard(variable)) continue;
      const uses = variable.role === 'field' ? liveUses(java, variable).filter(({ kind }) => kind === 'mutate') : [];
      const evidence = variable.role === 'field' ? java.sharing.evidence(variable) : undefined;
      const isShared =
        evidence &&
        evidence.kind !== 'thread' &&
        (!/^(locks|volatile)$/.test(evidence.kind) || protectsItsOtherState(java, variable));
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
      report({
        at: placeOf(use),
        message: `${simpleName(type)} keeps state while it works, and ${why}. With no common lock, threads that use \`${variable.name}\` at once get wrong results.`,
        variable,
        related: relatedUses(uses, use),
        fixes: variable.role === 'field' ? [makePerThread(java, variable), synchronizeField(java, variable)] : [],
      });
    }
  },
};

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
