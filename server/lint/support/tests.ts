// A test as a sequence of events on its own thread: it starts work, waits or sleeps, and asserts.
import type { Call, Code, Loop, Method, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { memoize } from '../../java/memo';
import { ancestorsInCode, contains, enclosing, find, variableOf, walk } from '../../java/tree';
import { isTest } from '../../tests/frameworks';
import { holderOf, turnsOf } from './counting';
import { fateOf } from './fate';
import { perFile } from './perFile';
import { poolBehind } from './pools';
import { laterStages, workIn, type Work } from './tasks';
import { blockingOf, isSleep } from './waits';

export interface Start {
  task: Work;
  /** Where the work begins: `start()` for a thread, and otherwise the hand-over. */
  at: Node;
  /** The variable that holds the thread or the future. */
  handle?: Variable;
}

/** Each list is in the order in which its events end. */
export interface TestEvents {
  test: Method;
  calls: Call[];
  starts: Start[];
  /** Whatever may wait for other threads. When in doubt, a call counts. */
  waits: Node[];
  sleeps: Call[];
  assertions: Node[];
}

const ASSERTION = /^(assert[A-Z]\w*|fail|verify|verifyNo\w+)$/;
const WAITING_NAME =
  /^(join|take|acquire|invoke(All|Any)|close|exchange|block|until|eventually|drain|flush|sync|finish|terminate|timeout|after|receive)(?![a-z])|[aA]wait|^wait|Wait|Join|Eventually|Blocking/;
const HANDLES = ['Thread', 'Future', 'ExecutorService', 'CountDownLatch', 'CyclicBarrier', 'Semaphore'];

export const testsIn = perFile((java): TestEvents[] =>
  java.all('method').flatMap((test) => (test.body && isTest(test) ? eventsOf(java, test) : [])),
);

/** Soft assertions and collectors have a receiver, and carry their failures themselves. */
export function isAssertion(java: JavaFile, node: Node): boolean {
  // In a catch clause it only turns a checked exception into an unchecked one.
  if (node.kind === 'throw')
    return node.value?.kind === 'new' && node.value.type.name === 'AssertionError' && !enclosing(node, 'catch');
  if (node.kind !== 'call') return node.kind === 'assert';
  const { name, receiver } = node;
  if (!ASSERTION.test(name) || java.calls.target(node)?.body) return false;
  return !receiver || /(^|\.)(Assert\w*|MatcherAssert|Truth|Mockito)$/.test(java.source(receiver));
}

/** The whole of a chain such as `assertThat(x).isEqualTo(y)`. */
function wholeAssertion(node: Node): Node {
  return node.parent?.kind === 'call' && node.parent.receiver === node ? wholeAssertion(node.parent) : node;
}

function eventsOf(java: JavaFile, test: Method): TestEvents {
  const own = nodesRunBy(java, test).sort((one, other) => one.end - other.end);
  const isOwn = new Set(own);
  const calls = own.filter((node) => node.kind === 'call');
  const helpers = helperEffects(java);
  const asserts = (node: Node) => isAssertion(java, node) || (node.kind === 'call' && callsCheck(java, node));
  return {
    test,
    calls,
    starts: [
      ...allStarts(java).filter(({ at, task }) => isOwn.has(at) && !task.through),
      ...calls.flatMap((call) => startsBehind(java, call)),
    ].sort((one, other) => one.at.end - other.at.end),
    waits: own.filter((node) => mayWait(java, node)),
    sleeps: calls.filter((call) => isSleep(java, call) || helpers(java.calls.target(call)) === 'sleeps'),
    assertions: own
      .filter(asserts)
      .map(wholeAssertion)
      .sort((one, other) => one.end - other.end),
  };
}

/** Whether the call is of a helper that is named as an assertion, or that does nothing but assert. */
function callsCheck(java: JavaFile, call: Call): boolean {
  const body = java.calls.target(call)?.body;
  const asserts = (statement: Node) => find(statement, 'call').some((each) => isAssertion(java, each));
  return (
    !!body &&
    (ASSERTION.test(call.name) ||
      (body.statements.length > 0 && body.statements.every(asserts) && !mayWait(java, call)))
  );
}

export const allStarts = perFile((java) =>
  [...workIn(java), ...laterStages(java).filter(({ site }) => followsAsyncStage(site))].flatMap((task) =>
    startsOf(java, task),
  ),
);

function followsAsyncStage(stage: Node): boolean {
  const before = stage.kind === 'call' ? stage.receiver : undefined;
  return before?.kind === 'call' && (before.name.endsWith('Async') || followsAsyncStage(before));
}

/** The work that a method of this file starts, and leaves running when it returns. */
function startsBehind(java: JavaFile, call: Call): Start[] {
  const target = java.calls.target(call);
  if (!target?.body || mayWait(java, call)) return [];
  const inside = allStarts(java).filter(({ at, task }) => at.code === target && (task.through ?? call) === call);
  const handle = java.types.isA(call, 'Thread', 'Future') ? holderOf(call) : undefined;
  // An executor in a field may be one that the test has handed in, and runs by hand.
  return inside
    .filter(({ task: { executor } }) => !executor || poolBehind(java, executor))
    .map(({ task }) => ({ task, at: call, handle }));
}

function startsOf(java: JavaFile, task: Work): Start[] {
  const { site, via, executor } = task;
  const name = site.kind === 'call' ? site.name : 'new';
  const runner = executor && java.values.of(executor);
  const isDirect =
    runner?.kind === 'lambda' ||
    runner?.kind === 'method-ref' ||
    (runner && /direct|sameThread|mock/i.test(java.source(runner)));
  // An executor that the project wrote is often the subject, or a fake that runs nothing by itself.
  const isOwn =
    executor &&
    (java.types.actual(executor)?.decl ?? java.types.of(executor)?.decl) &&
    !java.types.isA(executor, 'ThreadPoolExecutor');
  if (via === 'parallel-stream' || /^(invoke|fork)/.test(name) || isDirect || isOwn) return [];
  const handle = holderOf(site);
  if (via !== 'thread' || /^start/.test(name)) return [{ task, at: site, handle }];
  return fateOf(java, site)
    .calls.filter((call) => call.name === 'start')
    .map((at) => ({ task, at, handle }));
}

export function mayWait(java: JavaFile, node: Node): boolean {
  if (node.kind === 'loop') return isPolling(java, node);
  if (node.kind === 'try') return node.resources.length > 0;
  if (node.kind === 'method-ref') return /^(join|get)$/.test(node.name) && !variableOf(node.receiver);
  if (node.kind !== 'call' || isSleep(java, node)) return false;
  const target = java.calls.target(node);
  if (target?.body) return helperEffects(java)(target) === 'waits';
  if (node.name === 'assertTimeoutPreemptively' || blockingOf(java, node) || WAITING_NAME.test(node.name)) return true;
  if (/^(get|poll|tryAcquire|offer)$/.test(node.name) && node.args.length >= 2) return true;
  const receiverType = node.receiver && (java.types.of(node.receiver) ?? java.types.named(node.receiver));
  if (node.name === 'get' && node.args.length === 0 && !receiverType) return true;
  const isHandle = (argument: Node) => {
    const type = argument.kind === 'name' ? java.types.of(argument) : undefined;
    return [type && { ...type, dimensions: 0 }, ...(type?.args ?? [])].some((each) => java.types.isA(each, ...HANDLES));
  };
  return !receiverType?.library && !isAssertion(java, node) && node.args.some(isHandle);
}

function isPolling(java: JavaFile, loop: Loop): boolean {
  if (loop.form === 'for-each') return false;
  const leavesEarly = find(loop, 'break').length + find(loop, 'return').length > 0;
  const { condition } = loop;
  const isCounted =
    turnsOf(java, loop) !== undefined ||
    (loop.update.length > 0 && condition?.kind === 'binary' && /^[<>]/.test(condition.operator));
  return leavesEarly || !isCounted;
}

/** What a method of this file does to the thread that calls it. */
const helperEffects = perFile((java) =>
  memoize((method: Method | undefined): 'waits' | 'sleeps' | undefined => {
    const nodes = method?.body ? nodesRunBy(java, method) : [];
    if (nodes.some((node) => mayWait(java, node))) return 'waits';
    const calls = nodes.filter((node) => node.kind === 'call');
    const onlyPauses = calls.every(
      (call) => isSleep(java, call) || /^(interrupt|currentThread|printStackTrace|fail)$/.test(call.name),
    );
    return onlyPauses && calls.some((call) => isSleep(java, call)) ? 'sleeps' : undefined;
  }),
);

/** The nodes that are written in the code, or in its lambdas that run at once. */
export function nodesRunBy(java: JavaFile, code: Code): Node[] {
  const nodes: Node[] = [];
  walk(code, (node) => {
    if (node !== code && (node.kind === 'type' || (node.kind === 'lambda' && java.threads.timing(node) !== 'now')))
      return false;
    return nodes.push(node);
  });
  return nodes;
}

/** Whether the event ends after `earlier` does, and no later than `later`. A loop that holds `later` counts too. */
export function isBetween(event: Node, earlier: Node, later: Node): boolean {
  return (
    event.end > earlier.end &&
    (event.end <= later.end || (event.kind === 'loop' && contains(event, later) && !contains(event, earlier)))
  );
}

export function isInPollingLoop(java: JavaFile, node: Node): boolean {
  return ancestorsInCode(node).some((outer) => outer.kind === 'loop' && isPolling(java, outer));
}
