import type { Call, Expr, If, Loop, Node, Stmt } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, contains, find, statementsOf } from '../../java/tree';
import { hasComment, replace } from '../edits';
import type { Fix, Rule } from '../rule';
import { guardsOf, statementsAfter, stateReadBy } from '../support/waitGuards';
import { signallings, waitsIn, type Signalling } from '../support/waits';
import { keywordOf } from '../support/wording';

const FAULTS = {
  before:
    'Nothing tests the condition under the lock before this wait, so a notification that came earlier is lost. Wait in a `while` loop that tests it.',
  after:
    'The condition is not tested again after this wait. A thread can wake without cause, or after another has taken what it waited for. Wait in a `while` loop.',
};
type Fault = keyof typeof FAULTS;

export const waitNotInLoop: Rule = {
  id: 'wait-not-in-loop',
  severity: 'warning',
  summary: 'The condition is not tested both before and after `wait` or `await`.',
  check(java, report) {
    for (const wait of waitsIn(java)) {
      const { call } = wait;
      // A condition that wraps another leaves the loop to its callers.
      if (call.code?.kind === 'method' && java.types.isA(call.code.owner, 'Condition')) continue;
      const fault = faultAt(java, wait, call, 0);
      if (fault) report({ at: call, message: FAULTS[fault], fixes: [wait.isTimed ? undefined : asWhile(java, call)] });
    }
  },
};

/** `site` is the wait, or a call of the helper that holds it. */
function faultAt(java: JavaFile, wait: Signalling, site: Node, depth: number): Fault | undefined {
  const around = ancestorsInCode(site);
  const loop = around.find((outer): outer is Loop => outer.kind === 'loop');
  const region = java.locks
    .heldAt(site)
    .findLast(({ origin, key }) => origin === 'here' && key === (wait.lock?.key ?? key))?.at.start;
  const block = around.find((outer) => outer.kind === 'synchronized' && outer.monitor.start === region);
  const guards = guardsOf(java, site).filter(
    ({ branch }) => branch.kind !== 'loop' || branch.form !== 'for' || !isCounter(branch),
  );
  // A timed wait only loses time when it misses a notification.
  const locked = guards.filter(({ condition }) => wait.isTimed || condition.start > (block?.start ?? region ?? 0));
  const [guard] = locked;

  if (!loop) {
    const callers = site.code?.kind === 'method' && depth < 3 ? java.calls.callersOf(site.code) : [];
    const isLoopedOver =
      callers.length > 0 &&
      callers.every((call) => (guard ? isRetested(java, call) : !faultAt(java, wait, call, depth + 1)));
    if (isLoopedOver) return undefined;
    if (!guard) return wait.isTimed && isPause(java, site) ? undefined : 'before';
    return wait.isTimed && !reliesOn(java, guard.condition, statementsAfter(site)) ? undefined : 'after';
  }
  if (!guard)
    return wait.isTimed || around.some(({ kind }) => kind === 'case' || kind === 'catch') ? undefined : 'before';
  const isIf = guard.branch.kind === 'if' && contains(loop, guard.branch) && contains(guard.branch, site);
  return isIf && reliesOn(java, guard.condition, statementsAfter(site, loop)) ? 'after' : undefined;
}

function isCounter({ update, condition }: Loop): boolean {
  return (
    update.length > 0 &&
    condition?.kind === 'binary' &&
    /^[<>]/.test(condition.operator) &&
    update.every(({ kind }) => kind === 'increment')
  );
}

function isRetested(java: JavaFile, call: Node): boolean {
  return guardsOf(java, call).some(({ branch }) => branch.kind === 'loop' && !isCounter(branch));
}

/** A timed wait is only a sleep when nothing in the file notifies and no result follows from it. */
function isPause(java: JavaFile, site: Node): boolean {
  const isNotified = signallings(java).some(({ action }) => action !== 'wait');
  return !isNotified && statementsAfter(site).every((statement) => statement.kind !== 'return' || !statement.value);
}

function sharesState(java: JavaFile, one: Node, other: Node): boolean {
  const state = stateReadBy(java, one);
  return [...stateReadBy(java, other)].some((variable) => state.has(variable));
}

/** Whether the first of the statements to touch the condition's state uses it untested. */
function reliesOn(java: JavaFile, condition: Node, following: Stmt[]): boolean {
  const index = following.findIndex((statement) => sharesState(java, condition, statement));
  const [user, next] = [following[index], following[index + 1]];
  if (!user)
    return following.some(
      (statement) =>
        statement.kind === 'return' &&
        !!statement.value &&
        statement.value.kind !== 'literal' &&
        !isFlag(java, statement.value),
    );
  if (user.kind === 'if' || user.kind === 'loop') return false;
  if (user.kind === 'return' && user.value && (isFlag(java, user.value) || user.value.kind === 'ternary')) return false;
  const copies = find(user, 'call').every(({ name }) => /^(poll|peek)/.test(name));
  return !(copies && (next?.kind === 'if' || find(user, 'call').length > 0));
}

function isFlag(java: JavaFile, value: Expr): boolean {
  return (
    java.types.of(value)?.name === 'boolean' ||
    (value.code?.kind === 'method' && value.code.returnType?.name === 'boolean')
  );
}

function asWhile(java: JavaFile, call: Call): Fix | undefined {
  const branch = ancestorsInCode(call).find((outer): outer is If | Loop => /^(if|loop|synchronized)$/.test(outer.kind));
  if (branch?.kind !== 'if' && branch?.kind !== 'loop') return undefined;
  const body = branch.kind === 'if' ? branch.whenTrue : branch.body;
  const jumps = find(body, 'break').length + find(body, 'continue').length;
  // Whatever else is in the body would run again on each turn, and a restored interrupt would make the loop spin.
  const onlyWaits = statementsOf(body).length === 1 && find(body, 'call').every(({ name }) => name !== 'interrupt');
  if (jumps > 0 || !onlyWaits || !branch.condition || !canChange(branch.condition)) return undefined;
  if (branch.kind === 'if')
    return branch.whenFalse
      ? undefined
      : { title: 'Change if to while', edits: [replace(keywordOf(branch, 'if'), 'while')] };
  const tail = { start: body.end, end: branch.end };
  if (branch.form !== 'do' || hasComment(java, tail)) return undefined;
  return {
    title: 'Test the condition first, with while',
    edits: [replace(keywordOf(branch, 'do'), `while (${java.source(branch.condition)})`), replace(tail, '')],
  };
}

/** A condition on locals alone has the same value after the wait. */
function canChange(condition: Expr): boolean {
  const readsField = find(condition, 'name').some(({ variable }) => variable?.role === 'field');
  return readsField || find(condition, 'call').length + find(condition, 'field-access').length > 0;
}
