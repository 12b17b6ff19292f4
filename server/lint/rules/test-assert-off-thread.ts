import type { Code, Expr, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Task } from '../../java/threads';
import { variableOf } from '../../java/tree';
import type { Rule } from '../rule';
import { fateOf, type Role } from '../support/fate';
import { isAssertion, nodesRunBy } from '../support/tests';
import { catches, catchesAround, isLogging } from '../support/throwing';

const IN_FUTURE = 'stays in a future that nobody reads,';
const ONLY_LOOKS = /^(isDone|cancel|isCancelled)$/;

export const testAssertOffThread: Rule = {
  id: 'test-assert-off-thread',
  severity: 'warning',
  summary: 'An assertion in a worker thread cannot reach the test.',
  supersedes: ['future-ignored'],
  check(java, report) {
    for (const task of [...java.threads.tasks, ...laterStages(java)]) {
      if (!task.code?.body || !java.sharing.isInTest(task.site)) continue;
      const assertion = escapingAssertion(java, task.code, new Set());
      const where = assertion && whereItEnds(java, task);
      if (!assertion || !where) continue;
      report({
        at: assertion.kind === 'call' ? assertion.nameSpan : assertion,
        covers: [task.site],
        message: `If this assertion fails, the error ${where} and the test still passes. Call \`get\` on a future of the task, or assert on the test's own thread.`,
        related: [
          {
            at: task.site.kind === 'call' ? task.site.nameSpan : task.site.type,
            message: 'The code goes to another thread here',
          },
        ],
      });
    }
  },
};

/** These run on whichever thread completes the stage before, and keep their failure just as a task does. */
function laterStages(java: JavaFile): Task[] {
  return java.callsNamed('thenAccept', 'thenApply', 'thenRun', 'whenComplete', 'handle').flatMap((site) => {
    const [code] = site.args;
    const isStage = code?.kind === 'lambda' && java.types.receiverIsA(site, 'CompletionStage');
    return isStage ? { site, via: 'future', argument: code, code, repeated: false } : [];
  });
}

/** The first assertion whose error leaves the code, or is caught there and dropped. */
function escapingAssertion(java: JavaFile, code: Code, seen: Set<Code>): Node | undefined {
  seen.add(code);
  for (const node of nodesRunBy(java, code)) {
    const helper = node.kind === 'call' ? java.calls.target(node) : undefined;
    if (!(isAssertion(java, node) || (helper?.body && !seen.has(helper))) || isCarried(java, node, code)) continue;
    const assertion = helper?.body ? escapingAssertion(java, helper, seen) : node;
    if (assertion) return assertion;
  }
  return undefined;
}

function isCarried(java: JavaFile, node: Node, code: Code): boolean {
  const clause = catchesAround(node, code).find((each) =>
    catches(each, 'Throwable', 'Error', 'AssertionError', 'AssertionFailedError'),
  );
  const handles = (statement: Node) =>
    statement.kind !== 'throw' &&
    !(
      statement.kind === 'expression' &&
      statement.expression.kind === 'call' &&
      (isLogging(statement.expression) ||
        statement.expression.name === 'printStackTrace' ||
        isAssertion(java, statement.expression))
    );
  return !!clause?.body.statements.some(handles);
}

function whereItEnds(java: JavaFile, { site, via, argument }: Task): string | undefined {
  const name = site.kind === 'call' ? site.name : 'new';
  if (via === 'parallel-stream' || /^(fork|invokeAny)$/.test(name)) return undefined;
  // A thread that is handed over as a Runnable is not started.
  if (java.threads.tasks.some((other) => other.argument && java.values.of(other.argument) === site)) return undefined;
  const wrapper = argument && java.values.of(argument);
  if (wrapper && java.types.isA(wrapper, 'Future')) return variableOf(argument) ? undefined : IN_FUTURE;
  if (via === 'thread' || via === 'timer' || name === 'execute') {
    const isHandled = /UncaughtExceptionHandler|uncaughtException|afterExecute|dontCatchUncaught/.test(java.text);
    const runner = site.kind === 'call' && site.receiver ? java.values.of(site.receiver) : undefined;
    return isHandled ||
      runner?.kind === 'lambda' ||
      runner?.kind === 'method-ref' ||
      /direct/i.test(runner ? java.source(runner) : '')
      ? undefined
      : 'ends only the worker thread,';
  }
  if (site.kind === 'call' && java.types.receiverIsA(site, 'CompletionService')) return undefined;
  return isRead(java, site, name === 'invokeAll' ? 'group' : 'object') ? undefined : IN_FUTURE;
}

/** A later stage passes the failure on to its own future. */
function isRead(java: JavaFile, future: Expr, role?: Role): boolean {
  const { calls, escapes } = fateOf(java, future, role);
  return (
    escapes ||
    calls.some((call) =>
      call.kind === 'call' && call.name.startsWith('then') ? isRead(java, call) : !ONLY_LOOKS.test(call.name),
    )
  );
}
