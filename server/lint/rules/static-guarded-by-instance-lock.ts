import { isChange } from '../../java/accesses';
import type { JavaFile } from '../../java/file';
import { exclusive, type Lock } from '../../java/lock';
import { isRepeated } from '../../java/threads';
import { enclosingType, has, variableOf } from '../../java/tree';
import { addModifier, isDeclaredAlone, replace } from '../edits';
import { makeAtomic } from '../fixes/atomic';
import type { Fix, Rule } from '../rule';
import { acceptedRace, withDoubt, type Doubt } from '../state/doubt';
import { hasOtherExclusion } from '../state/exclusion';
import { inLargerCode } from '../state/harm';
import { isPlainStore, isRacyChange, liveUses, racyChanges, type Use } from '../state/uses';
import { placeOf } from '../state/wording';
import { signallings } from '../support/waits';

export const staticGuardedByInstanceLock: Rule = {
  id: 'static-guarded-by-instance-lock',
  severity: 'warning',
  summary: 'Static data is guarded by a lock that each object has its own of.',
  supersedes: [
    'shared-unsafe-object',
    'inconsistent-locking',
    'volatile-compound-update',
    'double-checked-locking',
    'exposed-mutable-static',
  ],
  check(java, report) {
    for (const field of java.usedFields()) {
      if (!has(field, 'static') || !java.accesses.of(field).some(isChange)) continue;
      const change = liveUses(java, field).find((use) => {
        const locks = exclusive(use.held);
        const isOwnLock = locks.length > 0 && locks.every((lock) => isPerObject(java, lock, use));
        return isOwnLock && needsLock(java, use) && !hasOtherExclusion(java, use.node);
      });
      const [lock] = exclusive(change?.held ?? []);
      if (!change || !lock) continue;
      const problem = {
        at: placeOf(change),
        message: `Static \`${field.name}\` is guarded by \`${lock.name}\`, but each object has its own \`${lock.name}\`, so two objects can change it at once.`,
        variable: field,
        related: [{ at: lock.at, message: `\`${lock.name}\` is taken here` }],
        fixes: [shareLock(java, lock, change), makeAtomic(java, field)],
      };
      report(
        withDoubt(
          problem,
          acceptedRace(java, change.node, field) ?? inLargerCode(java, change.node, () => harmless(java, change)),
        ),
      );
    }
  },
};

function harmless(java: JavaFile, { node, kind, variable }: Use): Doubt {
  const type = enclosingType(node);
  const made = java.all('new').filter((creation) => java.types.of(creation)?.decl === type);
  const isMadeOnce =
    made.length === 1 && made.every((creation) => java.sharing.isStartUp(creation) && !isRepeated(creation));
  if (type && isMadeOnce && !has(type, 'public')) return 'only one such object is made';
  return kind === 'write' && !racyChanges(java, variable).some((use) => use.kind !== 'write')
    ? 'the objects most likely store the same value'
    : undefined;
}

function needsLock(java: JavaFile, use: Use): boolean {
  if (use.kind === 'mutate') return isRacyChange(java, use) || java.safety.of(use.variable) === 'stateful';
  return isChange(use) && !(has(use.variable, 'volatile') && isPlainStore(java, use));
}

/** A lock that the object was given may be one that all objects share, and a singleton has only one object. */
function isPerObject(java: JavaFile, lock: Lock, { node }: Use): boolean {
  const type = enclosingType(node);
  if (lock.scope !== 'instance' || lock.origin === 'assumed' || !type) return false;
  const isOnlyObject =
    type.form === 'enum'
      ? type.fields.filter(({ origin }) => origin).length === 1
      : java.sharing.singleton(type) !== undefined;
  const made = lock.variable && java.values.soleValue(lock.variable);
  const isOwn =
    !lock.variable ||
    (made !== undefined && variableOf(made) === undefined && (made.kind !== 'call' || lock.mode !== 'exclusive'));
  return !isOnlyObject && isOwn;
}

function shareLock(java: JavaFile, lock: Lock, { variable: field, node }: Use): Fix | undefined {
  const { variable } = lock;
  if (variable) {
    const isPlain =
      variable.initializer?.kind === 'new' && variable.initializer.args.every(({ kind }) => kind === 'literal');
    const canBeStatic = !variable.owner.outer || has(variable.owner, 'static');
    if (!isPlain || !canBeStatic || !has(variable, 'final') || !isDeclaredAlone(java, variable)) return undefined;
    return { title: `Make \`${variable.name}\` static`, edits: [addModifier(java, variable, 'static')] };
  }
  // The block must not also be what guards the object's own fields.
  const blocks = java.all('synchronized').filter(({ monitor }) => java.locks.monitorOf(monitor).key === lock.key);
  const uses = liveUses(java, field).filter(({ held }) => held.length > 0);
  const guardsOnlyStatics = blocks.every(
    ({ code }) => code && java.accesses.in(code).every((use) => has(use.variable, 'static')),
  );
  const isInBlocks = uses.every(({ held }) => held.every(({ at }) => blocks.some(({ monitor }) => monitor === at)));
  // These calls would still need the old monitor.
  const isWaitedOn = signallings(java).some((each) => each.lock?.key === lock.key);
  if (!node.code || !guardsOnlyStatics || !isInBlocks || isWaitedOn) return undefined;
  const name = `${field.owner.name}.class`;
  return { title: `Lock on \`${name}\``, edits: blocks.map(({ monitor }) => replace(monitor, name)) };
}
