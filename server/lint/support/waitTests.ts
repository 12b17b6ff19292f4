// Whether a wait's condition is tested before it, under the lock, and again after it.
import { isChange } from '../../java/accesses';
import type { Code, Expr, Loop, Name, Node, Stmt, Variable } from '../../java/ast';
import { factsAt, type Guard } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { alwaysExits, ancestorsInCode, contains, find, statementsAfter } from '../../java/tree';
import { isPrimitive } from '../../java/types';
import { stateReadBy } from '../state/dependence';
import { signallings, type Signalling } from './waits';

type Missing = 'before' | 'after' | undefined;

const MAX_CALL_DEPTH = 3;

/** `site` is the wait, or a call of the helper that holds it. */
export function missingTest(java: JavaFile, wait: Signalling, site: Node = wait.call, depth = 0): Missing {
  const loop = ancestorsInCode(site).find((outer) => outer.kind === 'loop');
  const held = java.locks.heldAt(site).find(({ origin, key }) => origin === 'here' && key === (wait.lock?.key ?? key));
  const lockedFrom = held?.at.start ?? 0;
  const guards = guardsOf(java, site).filter(({ branch }) => branch.kind !== 'loop' || !isCounter(branch));
  // A timed wait in a loop only loses time when it misses a notification.
  const tests = guards.filter(({ condition }) => (wait.isTimed && loop) || condition.start > lockedFrom);
  const { code } = site;
  const callers = code?.kind === 'method' && depth < MAX_CALL_DEPTH ? java.calls.callersOf(code) : [];
  const isTestedByCallers = !held && callers.length > 0 && callers.every((call) => guardsOf(java, call).length > 0);
  if (loop?.form === 'do' && isTestedByCallers) return undefined;
  if (loop) return missingInLoop(java, wait, site, loop, tests, lockedFrom);

  const loopsOver = (call: Node) =>
    (tests.length > 0 && isInTestingLoop(java, call)) || !missingTest(java, wait, call, depth + 1);
  // Where the callers hold the lock, they are also the ones to test.
  const isWrapper = !held && depth === 0 && tests.length === 0 && callers.length === 0;
  if (isWrapper || (callers.length > 0 && callers.every(loopsOver))) return undefined;
  const following = statementsAfter(site);
  if (tests.length === 0)
    return wait.isTimed && (isPause(java, following) || isTestedNext(java, guards, following)) ? undefined : 'before';
  if (!wait.isTimed)
    return isTestedNext(java, tests, following) || startsOver(java, following) || saysThatItWaited(tests, following)
      ? undefined
      : 'after';
  return reliesOn(java, tests, following) ? 'after' : undefined;
}

function missingInLoop(
  java: JavaFile,
  wait: Signalling,
  site: Node,
  loop: Loop,
  tests: Guard[],
  lockedFrom: number,
): Missing {
  const [innermost] = tests;
  if (!innermost) {
    const exits = (['return', 'break', 'continue'] as const).flatMap((kind): Node[] => find(loop, kind));
    const leavesFirst = exits.some(({ start, end }) => start > lockedFrom && end <= site.start);
    const isBranch = ancestorsInCode(site).some((outer) => /^(case|catch)$/.test(outer.kind) && contains(loop, outer));
    return wait.isTimed || leavesFirst || isBranch ? undefined : 'before';
  }
  const { branch } = innermost;
  if (branch === loop && !wait.isTimed) {
    const following = statementsAfter(site, loop);
    if (/^(break|return)$/.test(following[0]?.kind ?? '') || isFrozen(java, loop)) return 'after';
    if (takesUntested(java, wait, tests, following)) return 'before';
  }
  const isUnderIf = branch.kind === 'if' && contains(loop, branch) && contains(branch.whenTrue, site);
  const own = tests.filter((test) => test.branch === branch);
  return isUnderIf && reliesOn(java, own, statementsAfter(site, loop)) ? 'after' : undefined;
}

/** Whether the loop tests only locals that it never changes. */
function isFrozen(java: JavaFile, loop: Loop): boolean {
  if (
    !loop.condition ||
    find(loop.condition, 'call').length +
      find(loop.condition, 'field-access').length +
      find(loop.condition, 'index').length >
      0
  )
    return false;
  const exits = (['return', 'break', 'throw'] as const).flatMap((kind): Node[] => find(loop, kind));
  const isStale = ({ variable }: Name) =>
    variable?.role === 'local' && !java.values.changesOf(variable).some((change) => contains(loop, change));
  return exits.length === 0 && find(loop.condition, 'name').every(isStale);
}

/** As in `while (running) { wait(); queue.remove(); }`: it takes what a notifier leaves, and the loop tests something else. */
function takesUntested(java: JavaFile, { queue }: Signalling, tests: Guard[], [next]: Stmt[]): boolean {
  const { code } = next ?? {};
  if (!next || !code || next.kind === 'if') return false;
  const tested = new Set(tests.flatMap(({ condition }) => [...stateReadBy(java, condition)]));
  const changesIn = (each: Code) => java.accesses.in(each).filter(isChange);
  const notifiers = signallings(java).filter(
    (other) => other.action !== 'wait' && other.queue === queue && other.call.code !== code,
  );
  return notifiers.some(({ call }) => {
    const left = call.code ? changesIn(call.code).map(({ variable }) => variable) : [];
    const isTaken = changesIn(code).some(({ variable, node }) => left.includes(variable) && contains(next, node));
    return isTaken && !left.some((variable) => tested.has(variable));
  });
}

/** Whether the method calls itself straight after the wait, and so tests again. */
function startsOver(java: JavaFile, [next]: Stmt[]): boolean {
  return !!next && find(next, 'call').some((call) => java.calls.target(call) === call.code);
}

/** The branch that waits returns a constant of its own, which leaves the next test to the caller. */
function saysThatItWaited([innermost]: Guard[], [next]: Stmt[]): boolean {
  const isAnswered = next?.kind === 'return' && next.value?.kind === 'literal' && next.value.type === 'boolean';
  return isAnswered && !!innermost && contains(innermost.branch, next);
}

function isCounter({ update, condition }: Loop): boolean {
  const isBounded = condition?.kind === 'binary' && /^[<>]/.test(condition.operator);
  return isBounded && update.length > 0 && update.every(({ kind }) => kind === 'increment');
}

function isInTestingLoop(java: JavaFile, call: Node): boolean {
  return guardsOf(java, call).some(({ branch }) => branch.kind === 'loop' && !isCounter(branch));
}

/** A timed wait is only a sleep when nothing in the file notifies, and no result follows from it. */
function isPause(java: JavaFile, following: Stmt[]): boolean {
  const isNotified = signallings(java).some(({ action }) => action !== 'wait');
  return (
    !isNotified &&
    following.every((statement) => statement.kind !== 'return' || (statement.value?.kind ?? 'literal') === 'literal')
  );
}

/** The first of the statements to touch what the tests read. A time or a count in a local is no shared state. */
function firstUse(java: JavaFile, tests: Guard[], following: Node[]): number {
  const isShared = (variable: Variable) => variable.role === 'field' || !isPrimitive(java.types.of(variable));
  const state = new Set(tests.flatMap(({ condition }) => [...stateReadBy(java, condition)].filter(isShared)));
  return following.findIndex((statement) => [...stateReadBy(java, statement)].some((variable) => state.has(variable)));
}

function isTestedNext(java: JavaFile, tests: Guard[], following: Stmt[]): boolean {
  const user = following[firstUse(java, tests, following)];
  return user?.kind === 'if' && firstUse(java, tests, [user.condition]) === 0;
}

/** Whether the code goes on to use the state without looking at it again. */
function reliesOn(java: JavaFile, tests: Guard[], following: Stmt[]): boolean {
  const [first] = following;
  if (first?.kind === 'if' && alwaysExits(first.whenTrue)) return false;
  const index = firstUse(java, tests, following);
  const user = following[index];
  const givesResult = (statement: Stmt) =>
    statement.kind === 'return' && !!statement.value && !isAnswer(java, statement.value);
  if (!user || user.kind === 'return') return following.some(givesResult);
  if (user.kind === 'if' || user.kind === 'loop') return false;
  const calls = find(user, 'call');
  if (calls.length > 0 && calls.every(({ name }) => /^(size|isEmpty|drainTo)/.test(name))) return false;
  return !(calls.every(({ name }) => /^(poll|peek)/.test(name)) && following[index + 1]?.kind === 'if');
}

/** A returned value that tells the caller whether the wait succeeded. */
function isAnswer(java: JavaFile, value: Expr): boolean {
  const returnsFlag = value.code?.kind === 'method' && value.code.returnType?.name === 'boolean';
  const isPoll = value.kind === 'call' && /^(poll|peek)/.test(value.name);
  return (
    returnsFlag ||
    isPoll ||
    value.kind === 'literal' ||
    value.kind === 'ternary' ||
    java.types.of(value)?.name === 'boolean'
  );
}

/** The conditions that lead to the node, innermost first, without constants such as `while (true)`. */
export function guardsOf(java: JavaFile, node: Node): Guard[] {
  return factsAt(java, node).filter(({ subject }) => subject.kind !== 'literal');
}
