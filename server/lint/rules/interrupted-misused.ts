import type { Call, Expr } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingMethod, has } from '../../java/tree';
import { replace } from '../edits';
import type { Rule } from '../rule';
import { quoteReceiver } from '../support/wording';

export const interruptedMisused: Rule = {
  id: 'interrupted-misused',
  severity: 'warning',
  summary: "The static `interrupted()` is called on another thread's object.",
  check(java, report) {
    for (const call of java.callsNamed('interrupted')) {
      const { receiver, args } = call;
      const isOfOther = receiver
        ? java.types.isA(receiver, 'Thread') && !isCurrent(java, call, receiver)
        : isInQuery(java, call);
      if (args.length > 0 || !isOfOther) continue;
      report({
        at: call,
        message: `\`interrupted()\` is static: it tests and clears the flag of the calling thread, and not that of ${quoteReceiver(java, call)}. Call \`isInterrupted\`.`,
        fixes: [{ title: 'Call isInterrupted', edits: [replace(call.nameSpan, 'isInterrupted')] }],
      });
    }
  },
};

function isCurrent(java: JavaFile, call: Call, thread: Expr): boolean {
  const value = java.values.throughLocals(thread);
  if (value.kind !== 'this') return value.kind === 'call' && value.name === 'currentThread';
  return isOnOwnThread(java, call);
}

/** In a method such as `wasCancelled` of a thread, which is there for other threads to call. */
function isInQuery(java: JavaFile, call: Call): boolean {
  const method = enclosingMethod(call);
  const isQuery =
    method && /^(is|was|has)[A-Z]/.test(method.name) && !has(method, 'static') && !has(method, 'protected');
  return !!isQuery && java.types.isA(method.owner, 'Thread') && !isOnOwnThread(java, call);
}

function isOnOwnThread(java: JavaFile, call: Call): boolean {
  const method = enclosingMethod(call);
  const run = method && java.threads.entryPointOf(method.owner);
  return !method || !run || java.threads.runBy(run).has(method);
}
