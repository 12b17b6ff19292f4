// What a test's workers change, and which of its waits and assertions concern them.
import type { Expr, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Task } from '../../java/threads';
import { contains, enclosing, find, has, isResultIgnored, variableOf, walk } from '../../java/tree';
import { stateReadBy } from '../state/dependence';
import { capacityOf, poolBehind } from './pools';
import { isBetween, mayWait, nodesRunBy, type Start, type TestEvents } from './tests';

const READS = /^(get(?!And)|is[A-Z]|has|contains|size|length|peek|equals|toString|stream|iterator|await|join|sleep)/;

/** The variables whose value or object the task may change. */
function changedBy(java: JavaFile, { code, argument }: Task): Set<Variable> {
  const changed = new Set<Variable>();
  const note = (expr: Expr | undefined) => {
    const root = expr?.kind === 'index' ? expr.array : expr;
    const variable = variableOf(root);
    if (variable) changed.add(variable);
    if (root?.kind === 'field-access') note(root.object);
  };
  const visit = (node: Node) => {
    if (node.kind === 'assign' || node.kind === 'increment') note(node.target);
    const isCall = node.kind === 'call' || node.kind === 'method-ref';
    if (isCall && node.receiver && !READS.test(node.name) && java.safety.of(node.receiver) !== 'immutable')
      note(node.receiver);
  };
  const value = argument && java.values.of(argument);
  if (value) walk(value, visit);
  // An object that is the task, or that the task was made from, is there to be changed.
  if (value?.kind === 'new')
    [argument, ...value.args.filter((each) => java.safety.of(each) !== 'immutable')].forEach(note);
  for (const run of code?.body ? java.threads.runBy(code) : []) nodesRunBy(java, run).forEach(visit);
  return changed;
}

/** The first variable that the assertion reads and the task changes. */
export function sharedWith(java: JavaFile, assertion: Node, { task, at, handle }: Start): Variable | undefined {
  const changed = changedBy(java, task);
  const read = new Set(variablesIn(assertion));
  for (const variable of read) {
    // A local that was filled in before the work began holds an old value, and a future holds none yet.
    if (variable.role !== 'local' || variable.start < at.end || java.types.isA(variable, 'Future')) continue;
    const sources = java.values.assignedTo(variable).filter(({ end }) => end <= assertion.start);
    for (const source of sources) variablesIn(source).forEach((behind) => read.add(behind));
  }
  // Another object may be meant by an instance field, unless the work began in the subject's own code.
  const behindHelpers = find(assertion, 'call', true)
    .flatMap((call) => java.calls.target(call)?.body ?? [])
    .flatMap((body) => [...stateReadBy(java, body)])
    .filter((variable) => has(variable, 'static') || at.code !== task.site.code);
  if (handle && /^assertTrue\(\w+\.isDone\(|\.(getNow|resultNow)\(/.test(java.source(assertion))) changed.add(handle);
  return [...read, ...behindHelpers].find(
    (variable) => changed.has(variable) && !java.types.isA(variable, 'ThreadLocal'),
  );
}

function variablesIn(root: Node): Variable[] {
  return [...find(root, 'name', true), ...find(root, 'field-access', true)].flatMap((use) => use.variable ?? []);
}

/** The waits between the start and `until` that may be waits for this work. */
export function waitsFor(java: JavaFile, { waits, starts }: TestEvents, start: Start, until: Node): Node[] {
  return waits.filter((wait) => {
    if (!isBetween(wait, start.at, until) || (wait.kind === 'try' && !contains(wait, start.at))) return false;
    if (onlyMeetsBeforeWork(java, wait, start.task, until)) return false;
    const joined = wait.kind === 'call' && /^(join|get)$/.test(wait.name) ? variableOf(wait.receiver) : undefined;
    const others = starts.filter(({ handle }) => joined && handle === joined);
    // The end of other work says nothing of this, unless that waits itself, or comes after it on one thread.
    const isUnrelated = ({ task, handle }: Start) =>
      handle !== start.handle && !blocks(java, task) && runsBeside(java, task);
    return others.length === 0 || !others.every(isUnrelated);
  });
}

/** Whether the wait is for a latch or barrier that the task reaches before it has changed anything. */
function onlyMeetsBeforeWork(java: JavaFile, wait: Node, { code }: Task, until: Node): boolean {
  const meeting = wait.kind === 'call' && wait.name === 'await' ? variableOf(wait.receiver) : undefined;
  if (!meeting || code?.kind !== 'lambda' || contains(until, wait)) return false;
  const [arrival, ...others] = java.referencesTo(meeting).filter((use) => contains(code, use));
  if (!arrival || others.length > 0 || arrival.code !== code || enclosing(arrival, 'loop')) return false;
  const nodes = nodesRunBy(java, code);
  const isFirst = !nodes.some(({ kind, end }) => /^(call|assign|increment|new)$/.test(kind) && end <= arrival.start);
  // A task that is still held up has a state that the test may rightly look at.
  const isLetGo = (node: Node) => {
    const gate = node.kind === 'call' && node.name === 'await' ? variableOf(node.receiver) : undefined;
    return (
      !!gate &&
      java.referencesTo(gate).some((use) => use.code === wait.code && use.end <= until.end && !contains(until, use))
    );
  };
  return isFirst && nodes.filter((node) => mayWait(java, node)).every(isLetGo);
}

/** Whether the test checks an outcome after the wait, other than that its pool has ended. */
export function checksAfter({ assertions }: TestEvents, wait: Node): boolean {
  const isOfTermination = (assertion: Node) =>
    find(assertion, 'call').some(({ name }) => /^(awaitTermination|isTerminated|isShutdown)$/.test(name));
  return assertions.some((assertion) => assertion.end >= wait.end && !isOfTermination(assertion));
}

function runsBeside(java: JavaFile, { via, site, executor }: Task): boolean {
  if (!executor) return via === 'thread' || (site.kind === 'call' && /^(run|supply)Async$/.test(site.name));
  const pool = poolBehind(java, executor);
  return !!pool && (pool.form === 'growing' || (capacityOf(java, pool) ?? 1) > 1);
}

export function blocks(java: JavaFile, { code }: Task): boolean {
  return !!code?.body && nodesRunBy(java, code).some((node) => node.kind === 'call' && mayWait(java, node));
}

/** `worker.join()`, where the work is one thread that ends by itself, and the test may throw what `join` does. */
export function joinCall(java: JavaFile, { test }: TestEvents, { task, handle }: Start, at: Node): string | undefined {
  const mayThrow = test.throws.some(({ name }) => /^(InterruptedException|Exception|Throwable)$/.test(name));
  const isVisible = handle?.role === 'local' && !!handle.parent?.parent && contains(handle.parent.parent, at);
  const isOneThread = task.via === 'thread' && !task.repeated;
  return isOneThread && mayThrow && isVisible && at.code === test && !blocks(java, task) && ends(java, task)
    ? `${handle.name}.join()`
    : undefined;
}

function ends(java: JavaFile, { code, argument }: Task): boolean {
  if (!code?.body) return argument?.kind === 'method-ref' && !!java.types.of(argument.receiver)?.library;
  return [...java.threads.runBy(code)].every((run) =>
    find(run, 'loop').every(({ form, update }) => form === 'for-each' || update.length > 0),
  );
}

/** Whether the test asks something of an object that the work changes, in a way that may block until the work is done. */
export function mayBlockOnSubject(java: JavaFile, { calls }: TestEvents, start: Start, until: Node): boolean {
  const changed = changedBy(java, start.task);
  return calls.some((call) => {
    const subject = variableOf(call.receiver);
    if (!subject || !changed.has(subject) || !isBetween(call, start.at, until)) return false;
    const isKnown = !!java.types.of(subject)?.library || !!java.calls.target(call)?.body;
    return (
      !isKnown &&
      !isResultIgnored(call) &&
      !READS.test(call.name) &&
      !/^(count|value|total|sum|balance)/.test(call.name)
    );
  });
}
