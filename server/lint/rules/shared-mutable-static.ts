import { has } from '../../java/tree';
import { protectField } from '../fixes/sharedField';
import type { Rule } from '../rule';
import { isOwnSlot } from '../state/overlap';
import { consequence, hasDeclaredGuard, isUnguarded, liveUses, placeOf, racyChanges, relatedUses } from '../state/uses';

export const sharedMutableStatic: Rule = {
  id: 'shared-mutable-static',
  severity: 'warning',
  summary:
    'A static field, or the collection, array or builder in it, is changed after class initialisation with no lock.',
  supersedes: ['exposed-mutable-static'],
  check(java, report) {
    for (const field of java.usedFields()) {
      if (!has(field, 'static') || hasDeclaredGuard(field)) continue;
      const change = racyChanges(java, field).find((use) => isUnguarded(java, use) && !isOwnSlot(java, use));
      if (!change) continue;
      report({
        at: placeOf(change),
        message: `Static \`${field.name}\` is shared by all threads, and is changed here with no lock. ${consequence(java, change)}`,
        variable: field,
        related: relatedUses(liveUses(java, field), change),
        fixes: protectField(java, field),
      });
    }
  },
};
