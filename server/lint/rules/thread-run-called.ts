import type { Call, MethodRef } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { contains, enclosing, enclosingMethod, variableOf } from '../../java/tree';
import { replace } from '../edits';
import type { Rule } from '../rule';

export const threadRunCalled: Rule = {
  id: 'thread-run-called',
  severity: 'warning',
  summary: '`run` is called on a thread where `start` was meant.',
  supersedes: ['thread-misuse'],
  check(java, report) {
    const calls = java.callsNamed('run').filter((call) => isOnThread(java, call) && !isChosenOverStart(java, call));
    const references = java
      .all('method-ref')
      .filter(({ name, receiver }) => name === 'run' && java.types.isA(java.types.named(receiver), 'Thread'));
    for (const use of [...calls, ...references] as (Call | MethodRef)[]) {
      const name = use.kind === 'call' ? use.nameSpan : { start: use.end - 'run'.length, end: use.end };
      const declared = use.receiver && java.types.of(use.receiver);
      const isDeclaredOtherwise = declared && !java.types.isA(declared, 'Thread');
      report({
        at: name,
        variable: variableOf(use.receiver),
        message: '`run` does the work on the calling thread, and no new thread begins. Call `start`.',
        fixes: [isDeclaredOtherwise ? undefined : { title: 'Call start', edits: [replace(name, 'start')] }],
      });
    }
  },
};

/** `if (async) thread.start(); else thread.run();` knows the difference. */
function isChosenOverStart(java: JavaFile, run: Call): boolean {
  const thread = variableOf(run.receiver);
  const choice = enclosing(run, 'if');
  const otherSide = choice && (contains(choice.whenTrue, run) ? choice.whenFalse : choice.whenTrue);
  return (
    !!thread &&
    !!otherSide &&
    java.callsNamed('start').some((start) => contains(otherSide, start) && variableOf(start.receiver) === thread)
  );
}

function isOnThread(java: JavaFile, call: Call): boolean {
  const { receiver, args } = call;
  if (args.length > 0 || (receiver?.kind === 'this' && receiver.isSuper)) return false;
  // A shutdown hook that is taken back is run in place on purpose.
  if (java.callsNamed('removeShutdownHook').some(({ code }) => code === call.code)) return false;
  const target = java.calls.target(call);
  const isOwn = !receiver || receiver.kind === 'this';
  // A thread's own `run` or `start` calls it on purpose.
  if (isOwn && /^(run|start)$/.test(enclosingMethod(call)?.name ?? '')) return false;
  return isOwn && target ? java.types.isA(target.owner, 'Thread') : java.types.receiverIsA(call, 'Thread');
}
