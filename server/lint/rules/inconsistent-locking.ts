import { isChange } from '../../java/accesses';
import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { exclusive, holds, type Lock } from '../../java/lock';
import { contains, enclosingMethod, has, outermostType } from '../../java/tree';
import { makeVolatile, takeLock } from '../fixes/locking';
import type { Rule } from '../rule';
import { lazyInitsOf } from '../state/lazyInit';
import { areOnOneThread, waitsBefore } from '../state/overlap';
import {
  excludeEachOther,
  hasDeclaredGuard,
  hasOtherExclusion,
  isRacyChange,
  isUncertain,
  placeOf,
  racyUses,
  where,
  type Use,
} from '../state/uses';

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
    for (const field of java.usedFields()) {
      if (
        !java.declares(field) ||
        hasDeclaredGuard(field) ||
        (!has(field, 'static') && java.sharing.isConfined(field.owner))
      )
        continue;
      const uses = racyUses(java, field).filter((use) => !isExcused(java, use));
      const lock = usualLock(java, field, uses);
      if (!lock) continue;
      const collides = (use: Use, other: Use) =>
        (isRacyChange(java, use) || isRacyChange(java, other)) && !excludeEachOther(use, other);
      const isGuarded = (use: Use) => holds(isRacyChange(java, use) ? exclusive(use.held) : use.held, lock);
      const strays = uses.filter(
        (use) => !isGuarded(use) && uses.some((other) => holds(other.held, lock) && collides(use, other)),
      );
      const stray = strays.find(isChange) ?? strays[0];
      const guarded = uses.filter((use) => holds(use.held, lock));
      if (!stray || !isDeliberate(java, guarded, strays)) continue;
      const example =
        guarded.find((use) => use !== stray && isChange(use)) ?? guarded.find((use) => use !== stray) ?? stray;
      const isOnlyRead = strays.every(({ kind }) => kind === 'read') && java.types.safetyOf(field) === 'immutable';
      report({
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
      });
    }
  },
};

function describe(stray: Use, lock: Lock, example: Use): string {
  const name = `\`${stray.variable.name}\``;
  if (holds(stray.held, lock))
    return `${name} is changed under a read lock, which other threads can hold at the same time.`;
  const [other] = stray.held;
  const how = other ? `under \`${other.name}\`, which does not keep those threads out` : 'with no lock';
  return `${name} is guarded by \`${lock.name}\` ${where(example.node)}, but is ${isChange(stray) ? 'changed' : 'read'} here ${how}.`;
}

/** The lock that most uses hold, among those that the field's own class takes. */
function usualLock(java: JavaFile, field: Variable, uses: Use[]): Lock | undefined {
  const scope = has(field, 'static') ? outermostType(field.owner) : field.owner;
  const locks = uses.flatMap(({ held, node }) =>
    contains(scope, node) ? held.filter((lock) => !isUncertain(lock)) : [],
  );
  const count = (lock: Lock) =>
    uses.filter(({ held }) => holds(held, lock)).length +
    (uses.some((use) => isChange(use) && holds(use.held, lock)) ? 0.5 : 0);
  return [...new Map(locks.map((lock) => [lock.key, lock])).values()].sort(
    (one, other) => count(other) - count(one),
  )[0];
}

/** Uses that are safe or harmless without the lock. */
function isExcused(java: JavaFile, use: Use): boolean {
  const { node, held, kind, variable } = use;
  if (held.length > 0) return false;
  const method = enclosingMethod(node);
  if (method?.name === 'toString' || hasOtherExclusion(java, node) || waitsBefore(java, node)) return true;
  if (method && java.calls.in(method).some((call) => call.kind === 'call' && call.name === 'tryOptimisticRead'))
    return true;
  // Double-checked locking has a rule of its own, and a value that was made under the lock may be read after it.
  const isLazy = lazyInitsOf(java, variable).some(
    ({ isRetested, tests }) => isRetested && tests.some(({ read }) => read.code === use.code),
  );
  return kind === 'read' && isLazy;
}

/** Whether the lock is meant for this field, and is not just held by chance where the field is used. */
function isDeliberate(java: JavaFile, guarded: Use[], strays: Use[]): boolean {
  const places = (uses: Use[]) => new Set(uses.map(({ code }) => code)).size;
  const changes = [...guarded, ...strays].filter((use) => isRacyChange(java, use));
  // The one thread that changes a field may read it with no lock.
  if (changes.every((use) => !strays.includes(use)) && areOnOneThread(java, [...changes, ...strays])) return false;
  if (!guarded.some(isChange))
    return places(guarded) >= places(strays) && guarded.some((use) => isAloneUnderLock(java, use));
  return places(guarded) * (strays.some(isChange) ? 1 : 2) >= places(strays);
}

function isAloneUnderLock(java: JavaFile, { code, variable, held }: Use): boolean {
  return java.accesses
    .in(code)
    .every((other) => other.variable === variable || held.some((lock) => lock.variable === other.variable));
}
