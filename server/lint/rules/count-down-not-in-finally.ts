import type { Call } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, find, placeInBlock, statementsAfter } from '../../java/tree';
import { wrapInTryFinally } from '../fixes/tryFinally';
import type { Fix, Rule } from '../rule';
import { catchesAround, firstThrower, isInFinally, stops } from '../support/throwing';
import { quote, quoteReceiver } from '../support/wording';

export const countDownNotInFinally: Rule = {
  id: 'count-down-not-in-finally',
  severity: 'info',
  summary: 'A worker that throws never counts down.',
  check(java, report) {
    for (const call of java.callsNamed('countDown')) {
      const { code } = call;
      const place = placeInBlock(call);
      if (!place || !code || !java.types.receiverIsA(call, 'CountDownLatch') || !isWorker(java, call)) continue;
      // A count that more work follows is a signal on the way, and not the worker's "done".
      const isLast = statementsAfter(call).every(({ kind }) => kind === 'return');
      const isConditional =
        isInFinally(call) || ancestorsInCode(call).some(({ kind }) => /^(if|case|catch)$/.test(kind));
      const isCaught = catchesAround(call).some(
        (clause) => stops(clause, 'anything') && find(clause, 'call').some(({ name }) => name === 'countDown'),
      );
      const thrower =
        isLast && !isConditional && !isCaught
          ? place.before.map((statement) => firstThrower(java, statement)).find(Boolean)
          : undefined;
      if (!thrower) continue;
      report({
        at: call,
        message: `If ${quote(java, thrower)} throws, ${quoteReceiver(java, call)} is never counted down, and whoever awaits it hangs. Count down in a \`finally\` block.`,
        related: [{ at: thrower, message: 'This can throw' }],
        fixes: [countDownInFinally(java, call)],
      });
    }
  },
};

function isWorker(java: JavaFile, { code }: Call): boolean {
  const isEntry =
    code?.kind === 'method' && /^(run|call)$/.test(code.name) && java.types.isA(code.owner, 'Runnable', 'Callable');
  return isEntry || java.threads.tasks.some((task) => task.code === code);
}

function countDownInFinally(java: JavaFile, call: Call): Fix | undefined {
  const place = placeInBlock(call);
  const usesOwnLocal = find(call, 'name').some(
    ({ variable }) => variable?.role === 'local' && variable.code === call.code,
  );
  if (!place || usesOwnLocal) return undefined;
  const { before, statement, after } = place;
  const edits = wrapInTryFinally(java, [...before, statement, ...after], java.source(statement), statement);
  return edits && { title: 'Count down in a finally block', edits };
}
