import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { placeInBlock } from '../../java/tree';
import { wrapInTryFinally } from '../fixes/tryFinally';
import type { Fix, Rule } from '../rule';
import { holderOf } from '../support/counting';
import { fateOf, isCalled } from '../support/fate';
import { poolsIn } from '../support/pools';

export const testExecutorNotClosed: Rule = {
  id: 'test-executor-not-closed',
  severity: 'info',
  summary: 'A test leaves its pool running.',
  check(java, report) {
    for (const { creation } of poolsIn(java)) {
      if (!java.sharing.isInTest(creation) || (creation.kind === 'call' && creation.name === 'super')) continue;
      const fate = fateOf(java, creation);
      if (fate.escapes || fate.isClosed || isCalled(fate, /^(shutdown|shutdownNow|close)$/)) continue;
      const holder = holderOf(creation);
      report({
        at: creation.kind === 'call' ? creation.nameSpan : creation.type,
        message: `${holder ? `\`${holder.name}\`` : 'This pool'} is never shut down, so its threads and tasks live on into other tests. Call \`shutdownNow\` in a \`finally\` block or a tear-down method.`,
        fixes: [
          holder?.role === 'local' && holder.initializer === creation ? shutDownInFinally(java, holder) : undefined,
        ],
      });
    }
  },
};

function shutDownInFinally(java: JavaFile, pool: Variable): Fix | undefined {
  const rest = java.types.isA(java.types.of(pool), 'ExecutorService') ? placeInBlock(pool)?.after : undefined;
  const edits = rest && wrapInTryFinally(java, rest, `${pool.name}.shutdownNow();`);
  return edits && { title: `Shut ${pool.name} down in a finally block`, edits };
}
