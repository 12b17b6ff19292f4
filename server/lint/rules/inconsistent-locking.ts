import { isChange } from '../../java/accesses';
import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { exclusive, holds, type Lock } from '../../java/lock';
import { contains, enclosing, enclosingMethod, has, isNull, outermostType, variableOf } from '../../java/tree';
import { isPrimitive } from '../../java/types';
import { makeVolatile, takeLock } from '../fixes/locking';
import type { Problem, Rule } from '../rule';
import { isInStartUp, onlyForTests, unseenCallers } from '../state/callers';
import { acceptedRace, isInLargeClass, isInSetter, weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { excludeEachOther, hasOtherExclusion, isUncertain } from '../state/exclusion';
import { harmlessWithoutLock, inLargerCode, isInPublicMethod } from '../state/harm';
import { isMadeOnce, lazyInitsOf } from '../state/lazyInit';
import { areOnOneThread, waitsBefore } from '../state/overlap';
import { hasDeclaredGuard, isRacyChange, liveUses, racyChanges, racyUses, type Use } from '../state/uses';
import { placeOf, where } from '../state/wording';
import { isOnlyShown } from '../support/shown';

/** How many fields of one class can lack their lock by mistake. */
const MAX_SLIPS = 2;

export const inconsistentLocking: Rule = {
  id: 'inconsistent-locking',
  severity: 'warning',
  summary: 'A field is locked at some uses and bare, or under another or a read lock, at others.',
  supersedes: [
    'shared-mutable-static',
    'mutable-singleton-field',
    'unguarded-shared-write',
    'stale-field-read',
    'exposed-mutable-static',
  ],
  check(java, report) {
    if (java.locks.acquisitions.length === 0) return;
    const found: { problem: Problem; doubt: Doubt }[] = [];
    for (const field of java.usedFields()) {
      if (
        !java.declares(field) ||
        hasDeclaredGuard(field) ||
        (!has(field, 'static') && java.sharing.isConfined(field.owner))
      )
        continue;
      const all = racyUses(java, field);
      if (!all.some(({ held }) => held.length > 0)) continue;
      const uses = all.filter((use) => !isExcused(java, use));
      const lock = usualLock(java, field, uses);
      if (!lock) continue;
      const collides = (use: Use, other: Use) =>
        (isRacyChange(java, use) || isRacyChange(java, other)) && !excludeEachOther(use, other);
      const isGuarded = (use: Use) => holds(isRacyChange(java, use) ? exclusive(use.held) : use.held, lock);
      const strays = uses.filter(
        (use) => !isGuarded(use) && uses.some((other) => holds(other.held, lock) && collides(use, other)),
      );
      const certain = strays.filter((use) => !doubtAboutUse(java, use));
      const stray = certain.find(isChange) ?? certain[0] ?? strays.find(isChange) ?? strays[0];
      const guarded = uses.filter((use) => holds(use.held, lock));
      const foreign = strays.length === 0 ? changeOfOtherObject(java, field, lock, guarded) : undefined;
      if (foreign) report(foreign);
      if (!stray || !isDeliberate(java, guarded, strays)) continue;
      const example =
        guarded.find((use) => use !== stray && isChange(use)) ?? guarded.find((use) => use !== stray) ?? stray;
      const isOnlyRead = strays.every(({ kind }) => kind === 'read') && java.safety.of(field) === 'immutable';
      const problem = {
        at: placeOf(stray),
        message: describe(stray, lock, example),
        variable: field,
        related: [
          ...(example === stray ? [] : [{ at: placeOf(example), message: `Here \`${lock.name}\` is held` }]),
          ...strays
            .filter((use) => use !== stray)
            .slice(0, 4)
            .map((use) => ({ at: placeOf(use), message: `Here too \`${lock.name}\` is missing` })),
        ],
        fixes: [
          strays.every(({ held }) => held.length === 0)
            ? takeLock(
                java,
                lock,
                strays.map(({ node }) => node),
              )
            : undefined,
          isOnlyRead ? makeVolatile(java, field) : undefined,
        ],
      };
      found.push({ problem, doubt: doubtAboutUse(java, stray) ?? doubtAboutField(java, field, guarded, strays) });
    }
    for (const { problem, doubt } of found) {
      const alike = found.filter((other) => other.problem.variable?.owner === problem.variable?.owner);
      const isProtocol = alike.length > MAX_SLIPS;
      report(
        withDoubt(
          problem,
          doubt ??
            (isProtocol ? 'the class treats several fields so, which suggests a protocol besides the lock' : undefined),
        ),
      );
    }
  },
};

function doubtAboutUse(java: JavaFile, use: Use): Doubt {
  const { node, variable } = use;
  const method = enclosingMethod(node);
  if (method && java.calls.isInternal(method) && isInLargeClass(variable))
    return 'this code is internal, and its callers may see to it';
  if (/^(equals|hashCode)$/.test(enclosingMethod(node)?.name ?? ''))
    return 'objects are seldom compared while they change';
  const early = isInStartUp(java, node) ? 'this code most likely runs before other threads do' : undefined;
  return (
    acceptedRace(java, node, variable) ??
    early ??
    inLargerCode(java, node, () => harmlessUse(java, use)) ??
    unseenCallers(java, node)
  );
}

function harmlessUse(java: JavaFile, use: Use): Doubt {
  const changes = racyChanges(java, use.variable).filter((change) => !onlyForTests(java, change.node));
  if (changes.every(({ held }) => held.length === 0) && !isChange(use)) return 'only tests change it under the lock';
  if (isInSetter(use) && use.kind === 'write') return 'it looks like a setting that is made before the work starts';
  const harmless = harmlessWithoutLock(java, use, changes);
  if (harmless || has(use.variable, 'static')) return harmless;
  if (/^(destroy|dispose|finalize)/.test(enclosingMethod(use.node)?.name ?? ''))
    return 'nothing may use the object by then';
  if (!isInPublicMethod(java, use.node) && !isChange(use)) return 'the callers of this code may hold the lock';
  // One locked method may be a habit. Several show that the lock is meant for the field.
  const locked = new Set(liveUses(java, use.variable).flatMap(({ held, code }) => (held.length > 0 ? [code] : [])));
  if (locked.size < 2 && !isLockedInBlock(java, use.variable))
    return 'only one method locks it, perhaps for another reason';
  return use.code.owner === use.variable.owner ? undefined : 'this nested class may be used only under the lock';
}

function isLockedInBlock(java: JavaFile, field: Variable): boolean {
  return liveUses(java, field).some(
    ({ node, held }) => held.some(({ kind }) => kind === 'lock') || enclosing(node, 'synchronized'),
  );
}

function doubtAboutField(java: JavaFile, field: Variable, guarded: Use[], strays: Use[]): Doubt {
  const changes = guarded.filter(isChange);
  const isSetUp =
    field.type?.name !== 'boolean' &&
    !strays.some(isChange) &&
    changes.every(({ node, value }) => isInStartUp(java, node) || (isNull(value) && isInLargeClass(field)));
  if (isSetUp) return `\`${field.name}\` is changed only at start-up or at the end`;
  const lazyWrites = lazyInitsOf(java, field).map(({ write }) => write);
  if (changes.length > 0 && !strays.some(isChange) && changes.every((use) => lazyWrites.includes(use)))
    return `\`${field.name}\` is set only once, most likely before this runs`;
  if (field.type?.dimensions && strays.every(({ held }) => held.length > 0))
    return 'each lock may guard its own part of the array';
  const isFastPath = (use: Use) =>
    use.kind === 'read' &&
    guarded.some((other) => other.code === use.code && other.kind === 'read' && use.node.end < other.node.start);
  if (strays.every(isFastPath)) return 'the method reads it again under the lock';
  const isConfined = !has(field, 'static') && java.sharing.isForOneThread(field.owner);
  return isConfined ? 'objects of this class are meant for one thread' : weakSharing(java, field);
}

/** `other.balance += amount` in a synchronized method, which holds this object's monitor and not the other's. */
function changeOfOtherObject(java: JavaFile, field: Variable, lock: Lock, guarded: Use[]): Problem | undefined {
  const example = guarded.find(isChange);
  if (lock.scope !== 'instance' || !example) return undefined;
  const change = java.accesses.of(field).find(({ node, kind, code }) => {
    const other = kind === 'update' && node.kind === 'field-access' ? variableOf(node.object) : undefined;
    if (other?.role !== 'parameter' || code.kind !== 'method' || java.calls.isHelper(code)) return false;
    return java.locks.heldAt(node).every(({ key }) => key === lock.key);
  });
  return (
    change && {
      at: placeOf(change),
      message: `\`${field.name}\` is guarded by its own object's \`${lock.name}\`, but is changed here in another object, whose lock is not held.`,
      variable: field,
      related: [{ at: placeOf(example), message: `Here \`${lock.name}\` is held` }],
    }
  );
}

function describe(stray: Use, lock: Lock, example: Use): string {
  const name = `\`${stray.variable.name}\``;
  if (holds(stray.held, lock))
    return `${name} is changed under a read lock, which other threads can hold at the same time.`;
  const [other] = stray.held;
  const how = other ? `under \`${other.name}\`, which does not keep those threads out` : 'with no lock';
  return `${name} is guarded by \`${lock.name}\` ${where(example.node)}, but is ${isChange(stray) ? 'changed' : 'read'} here ${how}.`;
}

/** Among the locks that the field's own class takes: one that all of several changes hold, or else the most used. */
function usualLock(java: JavaFile, field: Variable, uses: Use[]): Lock | undefined {
  const scope = has(field, 'static') ? outermostType(field.owner) : field.owner;
  const locks = uses.flatMap(({ held, node }) =>
    contains(scope, node) ? held.filter((lock) => !isUncertain(lock)) : [],
  );
  const changes = uses.filter(isChange);
  const count = (lock: Lock) => {
    const isHeld = ({ held }: Use) => holds(held, lock);
    const bonus = changes.length > 1 && changes.every(isHeld) ? uses.length : changes.some(isHeld) ? 0.5 : 0;
    return uses.filter(isHeld).length + bonus;
  };
  return [...new Map(locks.map((lock) => [lock.key, lock])).values()].sort(
    (one, other) => count(other) - count(one),
  )[0];
}

/** Uses that are safe or harmless without the lock. */
function isExcused(java: JavaFile, use: Use): boolean {
  const { node, held, variable } = use;
  if (held.length > 0) return exclusive(held).length === 0 && hasOtherExclusion(java, node);
  const method = enclosingMethod(node);
  if (method?.name === 'toString' || hasOtherExclusion(java, node) || waitsBefore(java, node)) return true;
  if (method && java.calls.in(method).some((call) => call.kind === 'call' && call.name === 'tryOptimisticRead'))
    return true;
  // Double-checked locking has a rule of its own, and a value that was made under the lock may be read after it.
  const isLazy = lazyInitsOf(java, variable).some(
    ({ isRetested, tests }) => isRetested && tests.some(({ read }) => read.code === use.code),
  );
  const isMadeEarly = variable.initializer?.kind === 'call' && lazyInitsOf(java, variable).length > 0;
  return (
    !isRacyChange(java, use) &&
    (isLazy || isMadeEarly || isOnlyShown(java, node) || isMadeOnce(java, variable) || isSettledFirst(java, use))
  );
}

/** `ensureLoaded(); return value;`, where the call takes the lock and stores the object. */
function isSettledFirst(java: JavaFile, { node, code, variable }: Use): boolean {
  const mayBeStale = isPrimitive(java.types.of(variable));
  const writes = racyChanges(java, variable).filter(({ kind, held }) => kind === 'write' && held.length > 0);
  return (
    writes.length > 0 &&
    java.calls.in(code).some((call) => {
      const target =
        call.kind === 'call' && call.end <= node.start && !call.receiver ? java.calls.target(call) : undefined;
      return (
        target?.body &&
        (!mayBeStale || /^(ensure|init)/.test(target.name)) &&
        writes.some((write) => java.threads.runBy(target).has(write.code))
      );
    })
  );
}

/** Whether the lock is meant for this field, and is not just held by chance where the field is used. */
function isDeliberate(java: JavaFile, guarded: Use[], strays: Use[]): boolean {
  const places = (uses: Use[]) => new Set(uses.map(({ code }) => code)).size;
  const changes = [...guarded, ...strays].filter((use) => isRacyChange(java, use));
  // The one thread that changes a field may read it with no lock.
  const others = changes.some((use) => strays.includes(use)) ? guarded : [];
  if (areOnOneThread(java, [...changes, ...strays, ...others])) return false;
  if (!guarded.some(isChange))
    return (
      places(guarded) >= places(strays) &&
      guarded.some(
        (use) =>
          isAloneUnderLock(java, use) &&
          use.held.some(({ origin }) => origin === 'here') &&
          java.calls.in(use.code).length <= 2,
      )
    );
  const locksItself = (use: Use) => use.held.some((lock) => lock.variable === use.variable);
  if (guarded.some((use) => isChange(use) && (locksItself(use) || isAloneUnderLock(java, use)))) return true;
  return places(guarded) * (strays.some(isChange) ? 1 : 2) >= places(strays);
}

function isAloneUnderLock(java: JavaFile, { code, variable, held }: Use): boolean {
  return java.accesses
    .in(code)
    .every((other) => other.variable === variable || held.some((lock) => lock.variable === other.variable));
}
