import type { Method, Node, TypeDecl } from '../java/ast';
import type { JavaFile } from '../java/file';
import { walk } from '../java/tree';
import { isSetUp } from './frameworks';

const THREAD_TYPE =
  /Thread(?!Local)|Executor|ForkJoin|^(Timer|CompletableFuture|CountDownLatch|CyclicBarrier|Phaser|StructuredTaskScope|Awaitility)$/;
const THREAD_CALL =
  /^(parallel|parallelStream|submit|invokeAll|invokeAny|fork|startVirtualThread|subscribeOn|publishOn)$|Async$|[cC]oncurrent|InParallel|[tT]hreads/;

/**
 * Whether the test, its set-up, or a helper in the same file shows a sign of threads. A wrong "no" hides a lens from a
 * test that needs it, so this goes by names, and says "yes" for a test whose body is in another file.
 */
export function usesThreads(java: JavaFile, test: Method, context: TypeDecl[]): boolean {
  if (!test.body) return true;
  const reached = new Set([
    test,
    ...context.flatMap((type) => [type.instanceInit, type.classInit, ...type.methods.filter(isSetUp)]),
  ]);
  let found = false;
  for (const method of reached) {
    walk(method, (node) => {
      found ||= isSignOfThreads(java, node);
      const isCall = node.kind === 'call' || node.kind === 'new' || node.kind === 'method-ref';
      const target = isCall ? java.calls.target(node) : undefined;
      if (target?.body) reached.add(target);
      return !found;
    });
    if (found) return true;
  }
  return false;
}

function isSignOfThreads(java: JavaFile, node: Node): boolean {
  switch (node.kind) {
    case 'new':
      return THREAD_TYPE.test(node.type.name.replace(/.*\./, '')) || java.types.isA(node, 'Thread');
    case 'name':
      // Sleeping, or asking for the current thread, starts none.
      return node.name !== 'Thread' && THREAD_TYPE.test(node.variable?.type?.name ?? node.name);
    case 'call':
      return THREAD_CALL.test(node.name) || /^of(Virtual|Platform)$/.test(node.name);
    default:
      return false;
  }
}
