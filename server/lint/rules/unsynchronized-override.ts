import type { Method } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { contains, has } from '../../java/tree';
import { addModifier } from '../edits';
import type { Rule } from '../rule';

export const unsynchronizedOverride: Rule = {
  id: 'unsynchronized-override',
  severity: 'info',
  summary: "An override drops its parent's locking.",
  check(java, report) {
    for (const method of java.all('method')) {
      if (
        !method.owner.superclass ||
        !method.body ||
        java.locks.takenBy(method) ||
        java.sharing.isConfined(method.owner)
      )
        continue;
      const parent = java.calls.overridden(method);
      if (!parent || !has(parent, 'synchronized') || !touchesState(java, method)) continue;
      if (java.locks.acquisitions.some(({ node }) => contains(method, node))) continue;
      report({
        at: method.nameSpan,
        message: `\`${method.name}()\` is synchronized in ${parent.owner.name} but not here, so callers that rely on the lock no longer get it.`,
        related: [
          { at: parent.nameSpan, path: parent.owner.unit.path, message: 'The synchronized method that it overrides' },
        ],
        fixes: [
          { title: `Make \`${method.name}()\` synchronized`, edits: [addModifier(java, method, 'synchronized')] },
        ],
      });
    }
  },
};

/** An override that only throws, returns a constant or calls `super` has nothing to guard. */
function touchesState(java: JavaFile, method: Method): boolean {
  const usesField = java.accesses
    .in(method)
    .some(({ variable, kind }) => kind === 'mutate' || !(has(variable, 'final') || has(variable, 'volatile')));
  const ownCalls = java.calls
    .in(method)
    .filter((call) => call.kind === 'call' && (!call.receiver || call.receiver.kind === 'this'));
  return usesField || ownCalls.length > 1;
}
