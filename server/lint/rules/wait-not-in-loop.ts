import type { Call, Expr, If, Loop } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import {
  ancestorsInCode,
  annotation,
  canFollow,
  enclosing,
  enclosingMethod,
  find,
  statementsAfter,
  statementsOf,
} from '../../java/tree';
import { hasComment, replace } from '../edits';
import type { Fix, Rule } from '../rule';
import { withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { waitsIn, type Signalling } from '../support/waits';
import { missingTest } from '../support/waitTests';
import { keywordOf } from '../support/wording';

const FAULTS = {
  before:
    'Nothing tests the condition under the lock before this wait, so a notification that came earlier is lost. Wait in a `while` loop that tests it.',
  untested:
    'Nothing tests a condition around this wait. A thread can wake without cause, and then goes on before the work is done. Wait in a `while` loop that tests it.',
  after:
    'The condition is not tested again after this wait. A thread can wake without cause, or after another has taken what it waited for. Wait in a `while` loop.',
};

const HANDS_OVER = /^(start|execute|submit|send\w*|add|put|offer)$/;

export const waitNotInLoop: Rule = {
  id: 'wait-not-in-loop',
  severity: 'warning',
  summary: 'The condition is not tested both before and after `wait` or `await`.',
  check(java, report) {
    for (const wait of waitsIn(java)) {
      const { call } = wait;
      // A condition that wraps another leaves the loop to its callers.
      if (call.code?.kind === 'method' && java.types.isA(call.code.owner, 'Condition')) continue;
      const missing = missingTest(java, wait);
      if (!missing) continue;
      const fault = missing === 'before' && asksUnderLock(java, call) ? 'untested' : missing;
      const problem = { at: call, message: FAULTS[fault], fixes: [wait.isTimed ? undefined : asWhile(java, call)] };
      report(
        withDoubt(
          problem,
          inLargerCode(java, call, () => testedElsewhere(java, wait)),
        ),
      );
    }
  },
};

/** Work that is handed over under the lock cannot be answered before the wait gives the lock up. */
function asksUnderLock(java: JavaFile, wait: Call): boolean {
  const region = enclosing(wait, 'synchronized') ?? enclosingMethod(wait);
  const isHeld = (node: Call) => java.locks.heldAt(node).length > 0;
  return (
    !!region &&
    find(region, 'call').some((call) => call.end <= wait.start && HANDS_OVER.test(call.name) && isHeld(call))
  );
}

function testedElsewhere(java: JavaFile, { call, isTimed }: Signalling): Doubt {
  const method = enclosingMethod(call);
  if (!method) return undefined;
  if (java.calls.callersOf(method).some((again) => again.code === method && canFollow(call, again)))
    return 'the method calls itself after the wait, and so tests again';
  if (call.code?.kind === 'lambda') return 'the code that runs the lambda may test again';
  if (enclosing(call, 'loop')) return 'the loop around it may test again';
  const following = statementsAfter(call);
  const goesOn =
    following[0] !== undefined &&
    (following[0].kind !== 'return' || (following[0].value?.kind ?? 'literal') !== 'literal');
  if (!goesOn && following.length > 0) return 'nothing after the wait relies on the condition';
  if (method.returnType?.name !== 'void') return undefined;
  if (isTimed) return 'the wait may be meant as a delay';
  return method.name.startsWith('await') && annotation(method, 'Override')
    ? 'its callers may be the ones to test again'
    : undefined;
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
