import type { Block, Call, Code, Expr, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Task } from '../../java/threads';
import { find, variableOf } from '../../java/tree';
import type { Rule } from '../rule';
import { fateOf, type Role } from '../support/fate';
import { isLogging } from '../support/logging';
import { laterStages, workIn } from '../support/tasks';
import { isAssertion, nodesRunBy } from '../support/tests';
import { catches, catchesAround } from '../support/throwing';

const IN_FUTURE = 'stays in a future that nobody reads,';
const ONLY_LOOKS = /^(isDone|cancel|isCancelled)$/;

export const testAssertOffThread: Rule = {
  id: 'test-assert-off-thread',
  severity: 'warning',
  summary: 'An assertion in a worker thread cannot reach the test.',
  supersedes: ['future-ignored'],
  check(java, report) {
    for (const task of [...workIn(java), ...laterStages(java)]) {
      if (!task.code?.body || !java.sharing.isInTest(task.site)) continue;
      const assertion = escapingAssertion(java, task.code, new Set());
      const where = assertion && whereItEnds(java, task);
      if (!assertion || !where) continue;
      report({
        at: assertion.kind === 'call' ? assertion.nameSpan : assertion,
        covers: [task.site],
        message: `If this assertion fails, the error ${where} and the test never sees it. Call \`get\` on a future of the task, or assert on the test's own thread.`,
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
  return !!clause && passesOn(java, clause.body);
}

/** Whether code that is given a failure does more than print it, throw it again, or store it where nobody looks. */
function passesOn(java: JavaFile, handler: Block | Expr): boolean {
  return (handler.kind === 'block' ? handler.statements : [handler]).some((step) => {
    const call = step.kind === 'expression' ? step.expression : step;
    if (call.kind !== 'call') return call.kind !== 'throw' && call.kind !== 'literal';
    const store = /^(add|offer|set)$/.test(call.name) ? variableOf(call.receiver) : undefined;
    const isUnread =
      store?.role === 'local' && store.initializer?.kind === 'new' && java.referencesTo(store).length === 1;
    return !isUnread && !isLogging(call) && call.name !== 'printStackTrace' && !isAssertion(java, call);
  });
}

function hasHandler(java: JavaFile): boolean {
  const settings = java.callsNamed('setUncaughtExceptionHandler', 'setDefaultUncaughtExceptionHandler');
  const onlyPrint = settings.every(
    ({ args: [handler] }) => handler?.kind === 'lambda' && !passesOn(java, handler.body),
  );
  return !onlyPrint || /\bUncaughtExceptionHandler|uncaughtException|afterExecute|dontCatchUncaught/.test(java.text);
}

function whereItEnds(java: JavaFile, { site, via, argument }: Task): string | undefined {
  const name = site.kind === 'call' ? site.name : 'new';
  if (via === 'parallel-stream' || /^(fork|invokeAny)$/.test(name)) return undefined;
  // A thread that is handed over as a Runnable is not started.
  if (java.threads.tasks.some((other) => other.argument && java.values.of(other.argument) === site)) return undefined;
  const wrapper = argument && java.values.of(argument);
  if (wrapper && java.types.isA(wrapper, 'Future')) {
    const holder = variableOf(argument);
    return holder && (holder.role !== 'local' || java.referencesTo(holder).length > 1) ? undefined : IN_FUTURE;
  }
  if (via === 'thread' || via === 'timer' || name === 'execute') {
    const runner = site.kind === 'call' && site.receiver ? java.values.of(site.receiver) : undefined;
    return hasHandler(java) ||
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
      call.kind === 'call' && call.name.startsWith('then')
        ? isRead(java, call)
        : !ONLY_LOOKS.test(call.name) && !(call.kind === 'call' && dropsFailure(java, call)),
    )
  );
}

function dropsFailure(java: JavaFile, read: Call): boolean {
  const [recovery] = read.args;
  if (read.name === 'exceptionally') return recovery?.kind === 'lambda' && recovery.body.kind === 'literal';
  const clause = catchesAround(read).find((each) =>
    catches(each, 'ExecutionException', 'CompletionException', 'Exception'),
  );
  // A test that expects the failure leaves the clause empty, after a `fail` for when there is none.
  const goesOnToFail = !!clause?.parent && find(clause.parent, 'call').some(({ name }) => name === 'fail');
  return (
    !!clause &&
    !goesOnToFail &&
    clause.body.statements.every(
      (each) => each.kind === 'expression' && !find(each, 'call').some((call) => isAssertion(java, call)),
    ) &&
    !passesOn(java, clause.body)
  );
}
