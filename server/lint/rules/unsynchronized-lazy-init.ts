import type { JavaFile } from '../../java/file';
import { exclusive } from '../../java/lock';
import { contains, has } from '../../java/tree';
import { useHolderClass } from '../fixes/holder';
import { synchronizeField } from '../fixes/locking';
import type { Rule } from '../rule';
import { guardedStatements, sharedLazyInits, type LazyInit } from '../state/lazyInit';
import { areOnOneThread } from '../state/overlap';
import { hasOtherExclusion, isUncertain, liveUses, placeOf } from '../state/uses';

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
      report({
        at: placeOf(write),
        message,
        severity: isBenign ? 'info' : 'warning',
        variable: isBenign && !isOnlyChange ? undefined : field,
        covers: guardedStatements(test, write.node),
        related: [{ at: test.guard.condition, message: `${name} is tested here` }],
        fixes: [
          useHolderClass(java, init),
          synchronizeField(java, field, [test.read, ...guardedStatements(test, write.node)]),
        ],
      });
    }
  },
};

function isRacy(java: JavaFile, init: LazyInit): boolean {
  const { field, write, isRetested, isFlag } = init;
  if (isRetested || write.held.some(isUncertain) || hasOtherExclusion(java, write.node)) return false;
  if (isFlag && !guardsWork(init)) return false;
  const writes = liveUses(java, field).filter(({ kind }) => kind !== 'read');
  return has(field, 'static') || !areOnOneThread(java, writes);
}

/** `if (!dirty) dirty = true;` ends the same however many threads do it, and a flag set under a further test is no once-only flag. */
function guardsWork({ tests: [test], write }: LazyInit): boolean {
  const statements = test ? guardedStatements(test, write.node) : [];
  const own = statements.find((statement) => contains(statement, write.node));
  if (own?.kind === 'if' || own?.kind === 'loop' || own?.kind === 'switch') return false;
  return (
    own?.kind !== 'expression' ||
    statements.some((statement) => statement !== own && (statement.kind !== 'return' || statement.value))
  );
}
