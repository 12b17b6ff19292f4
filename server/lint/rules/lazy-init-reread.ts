import type { Expr, Node } from '../../java/ast';
import { enclosingMethod, has, isNull } from '../../java/tree';
import { synchronizeField } from '../fixes/locking';
import type { Rule } from '../rule';
import { onlyForTests, singleThreadedProgram } from '../state/callers';
import { weakSharing, withDoubt } from '../state/doubt';
import { excludeEachOther, hasOtherExclusion } from '../state/exclusion';
import { inLargerCode, isInPublicMethod } from '../state/harm';
import { sharedLazyInits } from '../state/lazyInit';
import { liveUses } from '../state/uses';
import { placeOf, where } from '../state/wording';

export const lazyInitReread: Rule = {
  id: 'lazy-init-reread',
  severity: 'warning',
  summary: 'A resettable lazy field is read again for the return, and may be null by then.',
  supersedes: ['inconsistent-locking'],
  check(java, report) {
    for (const { field, tests, isFlag, isRetested, isBenign } of sharedLazyInits(java)) {
      // Where the initialisation itself is racy, or the field needs `volatile`, that is the defect to mend first.
      const isOtherwiseSound =
        isBenign || (isRetested && has(field, 'volatile')) || tests.every(({ isLocked }) => isLocked);
      if (isFlag || !isOtherwiseSound) continue;
      const uses = liveUses(java, field);
      const getters = tests.map(({ read }) => read.code);
      const resets = uses.filter(
        ({ kind, value, code, node }) =>
          kind === 'write' &&
          isNull(value) &&
          !getters.includes(enclosingMethod(code)) &&
          !getters.includes(code) &&
          !onlyForTests(java, node),
      );
      for (const reread of uses) {
        const isLate = tests.some(({ read }) => read.code === reread.code && read.end <= reread.node.start);
        const isPartOfSetUp = reread.held.length > 0 && reread.node.parent?.kind === 'call';
        const reset = resets.find((each) => !excludeEachOther(each, reread));
        if (
          reread.kind !== 'read' ||
          !isLate ||
          isPartOfSetUp ||
          !reset ||
          !isHandedOn(reread.node) ||
          hasOtherExclusion(java, reread.node)
        )
          continue;
        if (hasOtherExclusion(java, reset.node) || weakSharing(java, field)) continue;
        const problem = {
          at: placeOf(reread),
          message: `\`${field.name}\` is read again here, and may have been reset to null ${where(reset.node)} since it was tested. Read it once into a local, and use that.`,
          variable: field,
          related: [{ at: placeOf(reset), message: `\`${field.name}\` is reset here` }],
          fixes: [synchronizeField(java, field, [reread.node])],
        };
        const isOpen = resets.some(
          ({ node }) =>
            isInPublicMethod(java, node) || /^(reset|clear|invalidate|close)/.test(enclosingMethod(node)?.name ?? ''),
        );
        report(
          withDoubt(
            problem,
            inLargerCode(java, reread.node, () =>
              isOpen ? singleThreadedProgram(java, reread.node) : 'the class may reset it only while nothing reads it',
            ),
          ),
        );
        break;
      }
    }
  },
};

/** Whether the value is returned or dereferenced. */
function isHandedOn(value: Expr): boolean {
  const parent: Node | undefined = value.parent;
  if (parent?.kind === 'cast' || (parent?.kind === 'ternary' && parent.condition !== value)) return isHandedOn(parent);
  return (
    parent?.kind === 'return' ||
    parent?.kind === 'field-access' ||
    (parent?.kind === 'call' && parent.receiver === value)
  );
}
