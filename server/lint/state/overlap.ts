// Which uses of a variable can run at the same time on the same object, going by the threads that this file starts.
import type { Access } from '../../java/accesses';
import type { Code, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { isMain } from '../../java/sharing';
import type { Task } from '../../java/threads';
import { ancestorsInCode, contains, enclosingMethod, find, has, storedIn, variableOf } from '../../java/tree';
import { rebase } from '../../java/values';
import { perFileAndKey } from '../support/perFile';
import { hasOtherExclusion } from './exclusion';

/** A use as one task makes it. */
export interface TaskUse {
  access: Access;
  task: Task;
  /** The identity of the object that holds the variable, as seen from where the task is handed over. */
  object: string;
}

const MAX_CALLERS_FOLLOWED = 200;
const WAITS =
  /^(join|await\w*|get|invokeAll|invokeAny|acquire\w*|take|close|arriveAndAwaitAdvance|isDone|isTerminated|isAlive)$/;
const WAITABLE = [
  'Thread',
  'Future',
  'CountDownLatch',
  'CyclicBarrier',
  'Phaser',
  'Semaphore',
  'ExecutorService',
  'BlockingQueue',
  'Condition',
  'CompletionService',
  'StructuredTaskScope',
];

/** For each piece of code that a task runs, the objects that `this` stands for there. */
const receiversOf = perFileAndKey((java, task: Task): Map<Code, Set<string>> => {
  const { values, calls, threads } = java;
  const receivers = new Map<Code, Set<string>>();
  const visit = (code: Code, receiver: string) => {
    const known = receivers.get(code) ?? new Set();
    if (known.has(receiver) || known.size > 3) return;
    receivers.set(code, known.add(receiver));
    for (const call of calls.in(code)) {
      const target = call.kind === 'call' && threads.runnerOf(call) === code ? calls.target(call) : undefined;
      if (call.kind !== 'call' || !target?.body) continue;
      visit(target, rebase(values.holderOf(call, target.owner), values.self(code.owner), receiver));
    }
  };
  const { code, argument, site } = task;
  if (!code?.body) return receivers;
  const value = argument && values.of(argument);
  if (code.kind === 'lambda') visit(code, values.self(code.owner));
  else if (value?.kind === 'method-ref') visit(code, values.identity(value.receiver));
  else visit(code, argument ? values.identity(argument) : identityOfMade(java, site));
  return receivers;
});

function identityOfMade(java: JavaFile, site: Node): string {
  const holder = site.parent?.kind === 'variable' ? java.referencesTo(site.parent)[0] : undefined;
  return holder ? java.values.identity(holder) : `unknown:@${site.start}`;
}

/** The uses of a field or captured local that tasks make. */
export const taskUses = perFileAndKey((java, variable: Variable): TaskUse[] => {
  if (java.threads.tasks.length === 0) return [];
  return java.accesses.of(variable).flatMap((access) => {
    const runner = java.threads.runnerOf(access.node);
    if (!runner) return [];
    const referring = access.call?.kind === 'method-ref' ? tasksOf(java, access.call) : [];
    if (referring.length > 0) {
      const object =
        variable.role === 'field' ? java.accesses.holderOf(access) : `local:${variable.name}@${variable.start}`;
      return referring.map((task) => ({ access, task, object }));
    }
    return java.threads.reaching(runner).flatMap((task): TaskUse[] => {
      if (variable.role !== 'field') {
        const isCaptured =
          task.code !== undefined && contains(task.code, access.node) && !contains(task.code, variable);
        return isCaptured ? [{ access, task, object: `local:${variable.name}@${variable.start}` }] : [];
      }
      const holder = java.accesses.holderOf(access);
      const receivers = [...(receiversOf(java, task).get(runner) ?? [])];
      return receivers.map((receiver) => ({
        access,
        task,
        object: rebase(holder, java.values.self(runner.owner), receiver),
      }));
    });
  });
});

/** The tasks that are a method reference such as `list::add`, and so use its receiver. */
function tasksOf(java: JavaFile, reference: Node): Task[] {
  return java.threads.tasks.filter(({ argument }) => argument && java.threads.taskValue(argument) === reference);
}

/** Where the local at the root of an identity is declared, or the object is made. */
function originOf(object: string): number | undefined {
  const offset = /^local:[^@]*@(\d+)/.exec(object)?.[1];
  return offset === undefined ? undefined : Number(offset);
}

/** Whether the object exists outside the task, so that others can have it too. */
export function isVisibleOutside({ object, task }: TaskUse): boolean {
  if (object.startsWith('unknown:') || /[([]/.test(object)) return false;
  const origin = originOf(object);
  if (origin === undefined) return true;
  const at = { start: origin, end: origin };
  const method = enclosingMethod(task.site);
  return method !== undefined && contains(method, at) && !(task.code?.kind === 'lambda' && contains(task.code, at));
}

/** Whether several runs of the task can make this use at once, on one object. */
export function overlapsItself(java: JavaFile, use: TaskUse): boolean {
  const { task, object } = use;
  if (!isVisibleOutside(use) || isSerial(java, task)) return false;
  if (task.via === 'parallel-stream') return true;
  const origin = originOf(object);
  if (task.repeated) {
    const repeater =
      ancestorsInCode(task.site).findLast(({ kind }) => kind === 'loop') ??
      (task.site.code?.kind === 'lambda' ? task.site.code : undefined);
    const innermost = ancestorsInCode(task.site).find(({ kind }) => kind === 'loop') ?? repeater;
    if (innermost && waitsWithin(java, task.site, innermost.end)) return false;
    return origin === undefined || !innermost || !contains(innermost, { start: origin, end: origin });
  }
  return origin === undefined && isHandedOverOnEachCall(java, task);
}

/** A method such as `handle(request)` that gives a pool one more task whenever it is called. */
function isHandedOverOnEachCall(java: JavaFile, { site, via }: Task): boolean {
  const method = enclosingMethod(site);
  if (
    method?.form !== 'method' ||
    isMain(method) ||
    java.sharing.isInTest(site) ||
    java.sharing.isConstruction(site, method)
  )
    return false;
  const isPeriodic = site.kind === 'call' && site.name.startsWith('schedule');
  const isLifecycle = /^(start|init|open|begin|launch|connect|run|stop|close|shutdown)/.test(method.name);
  return (
    !isPeriodic &&
    !isLifecycle &&
    (via !== 'thread' || !hasOtherExclusion(java, site)) &&
    (via !== 'thread' || method.parameters.length > 0) &&
    !waitsWithin(java, site, method.end)
  );
}

/** Whether two tasks can make their uses at once, on one object. */
export function overlap(java: JavaFile, one: TaskUse, other: TaskUse): boolean {
  if (one.task === other.task) return overlapsItself(java, one) && one.object === other.object;
  if (one.object !== other.object || !isVisibleOutside(one) || !isVisibleOutside(other)) return false;
  const [first, second] = one.task.site.start < other.task.site.start ? [one.task, other.task] : [other.task, one.task];
  const executors = [first, second].map(({ executor }) => executor && java.values.identity(executor));
  if (executors[0] === executors[1] && isSerial(java, first)) return false;
  if (first.site === second.site) return true;
  if (
    first.via === 'parallel-stream' ||
    second.via === 'parallel-stream' ||
    contains(second.site, first.site) ||
    contains(first.site, second.site)
  )
    return false;
  if (enclosingMethod(first.site) !== enclosingMethod(second.site)) return !java.sharing.isInTest(first.site);
  const isChained =
    second.site.kind === 'call' && second.via === 'future' && !/^(run|supply)Async$/.test(second.site.name);
  return !isChained && !waitsWithin(java, startOf(java, first), startOf(java, second).start);
}

/** Whether the task's executor runs one task at a time. */
export function isSerial(java: JavaFile, { via, executor }: Task): boolean {
  const made = executor && java.values.of(executor);
  if (/Serial|Sequential|SynchronizationContext|EventLoop|EventExecutor$/.test(variableOf(executor)?.type?.name ?? ''))
    return true;
  if (via === 'timer' || made?.kind === 'method-ref' || made?.kind === 'lambda') return true;
  if (
    made &&
    /single|serial|direct|loop|sequential/i.test(`${java.source(executor)} ${made.kind === 'call' ? made.name : ''}`)
  )
    return true;
  if (made?.kind !== 'call' && made?.kind !== 'new') return false;
  const size = made.args[made.kind === 'new' && made.args.length > 3 ? 1 : 0];
  return size !== undefined && java.values.integer(size) === 1;
}

/** The call that sets the task going: `start()` for a thread that is made first. */
export function startOf(java: JavaFile, { site }: Task): Node {
  if (site.kind !== 'new') return site;
  const holder = storedIn(site);
  const start =
    holder && java.accesses.of(holder).find(({ call }) => call?.name === 'start' && call.code === site.code);
  return start?.call ?? site;
}

/** Whether the code waits for other threads after the node and before the offset `end`. */
export function waitsWithin(java: JavaFile, after: Node, end: number): boolean {
  const method = enclosingMethod(after);
  if (after.kind === 'call' && after.name.startsWith('invoke'))
    return after.end <= end && !ancestorsInCode(after).some((node) => node.end === end);
  const closesPool = (node: Node) => node.kind === 'try' && node.resources.length > 0 && node.end <= end;
  if (ancestorsInCode(after).some(closesPool)) return true;
  return (method ? java.calls.in(method) : []).some(
    (call) => call.end > after.end && call.end <= end && isWait(java, call),
  );
}

export function isWait(java: JavaFile, call: Node, depth = 0): boolean {
  if (call.kind === 'method-ref') return call.name === 'join';
  if (call.kind !== 'call') return false;
  if (/^(join|await[A-Z]\w*|await|waitFor[A-Z]\w*)$/.test(call.name) && !java.types.isStaticCall(call, 'String'))
    return true;
  if (WAITS.test(call.name) && java.types.receiverIsA(call, ...WAITABLE)) return true;
  const target = depth < 2 ? java.calls.target(call) : undefined;
  return target?.body !== undefined && java.calls.in(target).some((inner) => isWait(java, inner, depth + 1));
}

/** Whether a use that the task does not make itself can run while the task does, on the same object. */
export function runsAlongside(java: JavaFile, access: Access, { task, object }: TaskUse): boolean {
  const { node, variable } = access;
  const runner = java.threads.runnerOf(node);
  if (!runner || task.via === 'parallel-stream') return false;
  const starter = java.threads.runnerOf(task.site);
  const start = startOf(java, task);
  const isSameObject = variable.role !== 'field' || java.accesses.holderOf(access) === object;
  if (runner === starter) return isSameObject && node.start >= start.end && !waitsWithin(java, start, node.start);
  if (variable.role !== 'field' || runner.kind !== 'method' || !starter || java.sharing.isConstruction(node, variable))
    return false;
  const callsFromStarter = java.calls.callersOf(runner).filter((call) => java.threads.runnerOf(call) === starter);
  const isLate = (call: Node) => call.start >= start.end && !waitsWithin(java, start, call.start);
  const isOn = (call: Node) =>
    call.kind === 'call' && (has(variable, 'static') || java.values.holderOf(call, runner.owner) === object);
  if (callsFromStarter.some((call) => isOn(call) && isLate(call))) return true;
  // Any other method of the object may be called while the task runs, unless the task is over by then.
  if (!isSameObject || java.calls.isHelper(runner) || java.sharing.isInTest(node)) return false;
  return !waitsBefore(java, node) && !waitsWithin(java, start, starter.end);
}

/** Whether the method is what a thread runs for an object of its class, wherever that thread is started. */
export function isThreadBody(java: JavaFile, code: Code | undefined): boolean {
  if (code?.kind !== 'method' || code.parameters.length > 0) return false;
  return code.name === 'run'
    ? java.types.isA(code.owner, 'Runnable')
    : code.name === 'call' && java.types.isA(code.owner, 'Callable');
}

/** Whether the code is a thread's body, or a task of this file gets to it. */
export function runsInTask(java: JavaFile, code: Code): boolean {
  return isThreadBody(java, code) || java.threads.reaching(code).length > 0;
}

/** The thread bodies and tasks of this file that alone run the node. Absent if other code can run it too. */
export function soleRunners(java: JavaFile, node: Node, seen = new Set<Code>()): Code[] | undefined {
  const runner = java.threads.runnerOf(node);
  if (!runner || seen.has(runner)) return runner && [];
  if (seen.add(runner).size > MAX_CALLERS_FOLLOWED) return undefined;
  if (
    isThreadBody(java, runner) ||
    java.threads.tasks.some(({ code }) => code === runner && (runner.kind === 'lambda' || has(runner, 'private')))
  )
    return [runner];
  if (runner.kind === 'lambda' || !java.calls.isHelper(runner)) return undefined;
  const callers = java.calls.callersOf(runner).map((call) => soleRunners(java, call, seen));
  return callers.length > 0 && callers.every((each) => each !== undefined) ? callers.flat() : undefined;
}

/** Whether all these uses are made by one thread: they are in one task, which does not overlap itself. */
export function areOnOneThread(java: JavaFile, accesses: Access[]): boolean {
  const runners = accesses.map(({ node }) => soleRunners(java, node));
  const [first] = accesses;
  if (!first || runners.includes(undefined)) return false;
  const uses = taskUses(java, first.variable).filter(({ access }) => accesses.some(({ node }) => node === access.node));
  if (uses.length === 0) return new Set(runners.flat()).size === 1 && !has(first.variable, 'static');
  return !uses.some((one) => uses.some((other) => overlap(java, one, other)));
}

/** Whether a task changes an array element at an index of its own, as workers that split an array do. */
export function isOwnSlot(java: JavaFile, { node, code }: Access): boolean {
  const element = node.parent;
  if (element?.kind !== 'index' || java.threads.reaching(code).length === 0) return false;
  const isComputed =
    find(element.index, 'index').length > 0 ||
    find(element.index, 'binary').some(({ operator }) => /^[%&/]$/.test(operator));
  return java.values.integer(element.index) === undefined && !isComputed;
}

/** The locals and parameters that the code of a task takes from around it. */
export function capturedLocals(java: JavaFile): Variable[] {
  const captured = java.threads.tasks.flatMap(({ code }) =>
    (code?.body ? find(code.body, 'name', true) : []).flatMap(({ variable }) =>
      code && variable && variable.role !== 'field' && !contains(code, variable) ? variable : [],
    ),
  );
  const receivers = java.all('method-ref').flatMap((reference) => {
    const variable = variableOf(reference.receiver);
    return variable && variable.role !== 'field' && tasksOf(java, reference).length > 0 ? variable : [];
  });
  return [...new Set([...captured, ...receivers])];
}

/** Whether the node's own method has waited for other threads by the time that it comes to the node. */
export function waitsBefore(java: JavaFile, node: Node): boolean {
  const runner = java.threads.runnerOf(node);
  return (
    runner !== undefined &&
    java.calls
      .in(runner)
      .some((call) => call.end <= node.start && java.threads.runnerOf(call) === runner && isWait(java, call))
  );
}
