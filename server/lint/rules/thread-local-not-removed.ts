import type { Call, Expr, Method, Node, Stmt, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import {
  ancestorsInCode,
  find,
  has,
  isNull,
  placeInBlock,
  returnedValues,
  statementsAfter,
  variableOf,
} from '../../java/tree';
import { wrapInTryFinally } from '../fixes/tryFinally';
import type { Fix, Rule } from '../rule';
import { stateReadBy } from '../state/dependence';
import { withDoubt } from '../state/doubt';
import { inLargerCode, isInPublicMethod } from '../state/harm';
import { isLogging } from '../support/logging';
import { thrownBy } from '../support/throwing';
import { guardsOf } from '../support/waitTests';

const CALLBACK =
  /^(run|call|get|apply|accept|doFilter|proceed|invoke|execute|handle|process|service|dispatch|evaluate|intercept)(?![a-z])/;
/** Any other resource may be a scope that removes the value. */
const IS_INPUT_OR_OUTPUT = /(Reader|Writer|Stream|Connection|Statement|ResultSet|Socket|Channel)\b/;
const OPENS_A_SCOPE = /^(enter|begin|push|attach|bind|before|pre|set)(?![a-z])/;
const CLEARS = /^(remove|clear|reset|restore|unset|unbind|pop|clean|close|exit|end|detach|release)/;

export const threadLocalNotRemoved: Rule = {
  id: 'thread-local-not-removed',
  severity: 'warning',
  summary: 'A thread-local value is set for the span of one call, and is not removed in `finally`.',
  check(java, report) {
    for (const direct of java.callsNamed('set')) {
      const local = variableOf(direct.receiver);
      if (local?.role !== 'field' || !direct.args[0] || !java.types.isA(local, 'ThreadLocal') || isNull(direct.args[0]))
        continue;
      for (const call of [direct, ...callersOfSetter(java, direct)]) {
        const following = statementsAfter(call);
        const reset = following
          .flatMap((statement) => find(statement, 'call'))
          .find((later) => resets(java, later, local));
        const work = workIn(java, following, local, reset, call);
        if (!work || isExempt(java, call, local, following) || (!reset && lastsByDesign(java, direct, local))) continue;
        const problem = {
          at: call,
          variable: local,
          message: reset
            ? `\`${local.name}\` keeps this value if the code after it throws or returns early, and the next task on a pooled thread sees it. Remove it in a \`finally\` block.`
            : `\`${local.name}\` is never removed after this call, so the next task on a pooled thread sees the value. Remove it in a \`finally\` block.`,
          related: [{ at: work, message: 'The work that it is set for' }],
          fixes: [removeInFinally(java, call, local, reset)],
        };
        const isFlag = call.args[0]?.kind === 'literal' || java.types.of(local)?.args[0]?.library === 'Boolean';
        const isSetAnew =
          isFlag || call !== direct || !has(local, 'static') || (!reset && !isInPublicMethod(java, call));
        report(
          withDoubt(
            problem,
            inLargerCode(java, call, () =>
              isSetAnew ? 'the callers may reset it, or each task set it anew' : undefined,
            ),
          ),
        );
      }
    }
  },
};

/** The calls of a method that does nothing but this `set`. */
function callersOfSetter(java: JavaFile, { code }: Call): Call[] {
  const isSetter = code?.kind === 'method' && code.body?.statements.length === 1 && code.parameters.length > 0;
  return isSetter ? java.calls.callersOf(code).filter((call) => call.kind === 'call') : [];
}

function resets(java: JavaFile, call: Call, local: Variable): boolean {
  const isDirect = (each: Call) => /^(remove|set)$/.test(each.name) && variableOf(each.receiver) === local;
  const helper = java.calls.target(call)?.body;
  return isDirect(call) || (!!helper && helper.statements.length <= 3 && find(helper, 'call').some(isDirect));
}

/** A call that the value is evidently set for. */
function workIn(
  java: JavaFile,
  following: Stmt[],
  local: Variable,
  reset: Call | undefined,
  set: Call,
): Call | undefined {
  const value = variableOf(set.args[0]);
  const isRemovedElsewhere = java
    .callsNamed('remove')
    .some(({ receiver, code }) => variableOf(receiver) === local && code !== set.code);
  return following
    .flatMap((statement) => find(statement, 'call'))
    .find((call) => {
      if (isLogging(call) || variableOf(call.receiver) === local) return false;
      if (reset) return call.end <= reset.start && thrownBy(java, call) !== undefined;
      const receiver = variableOf(call.receiver);
      const isFunction =
        !!call.receiver &&
        (java.types.isA(
          call.receiver,
          'Runnable',
          'Callable',
          'Supplier',
          'Consumer',
          'Function',
          'BiConsumer',
          'BiFunction',
        ) ||
          !java.types.of(call.receiver)?.library);
      if (receiver && receiver !== value && isFunction && CALLBACK.test(call.name) && !/^get./.test(call.name))
        return true;
      const isOwnWork = call.receiver
        ? !!receiver && receiver.role !== 'local' && receiver !== value && isFunction
        : !!java.calls.target(call);
      return (
        isOwnWork &&
        !/^(get|is|set)[A-Z]/.test(call.name) &&
        (!isRemovedElsewhere || readsBack(java, java.calls.target(call), local))
      );
    });
}

function readsBack(java: JavaFile, method: Method | undefined, local: Variable): boolean {
  const run = method?.body ? [...java.threads.runBy(method)] : [];
  return java.referencesTo(local).some(({ code }) => code && run.includes(code));
}

function isExempt(java: JavaFile, call: Call, local: Variable, following: Stmt[]): boolean {
  const { code } = call;
  const around = ancestorsInCode(call);
  const attempts = [...around, ...following.flatMap((statement): Node[] => find(statement, 'try'))].filter(
    (node) => node.kind === 'try',
  );
  const cleansUp = attempts.some(
    (attempt) =>
      attempt.resources.some((resource) => !IS_INPUT_OR_OUTPUT.test(java.source(resource))) ||
      (attempt.finally &&
        !returnsBefore(attempt, following) &&
        find(attempt.finally, 'call').some(
          (each) =>
            resets(java, each, local) || (CLEARS.test(each.name) && !java.types.of(each.receiver ?? each)?.library),
        )),
  );
  if (
    cleansUp ||
    !code ||
    java.sharing.isInTest(call) ||
    (code.kind === 'method' && (code.form !== 'method' || code.name === 'main'))
  )
    return true;
  // The value ends with a thread of its own, or the caller is given the means to remove it.
  const tasks = java.threads.tasks.filter((task) => task.code === code);
  const ownsThread =
    tasks.length > 0
      ? tasks.every(({ via }) => via === 'thread')
      : code.kind === 'method' && code.name === 'run' && java.types.isA(code.owner, 'Thread');
  return ownsThread || returnedValues(code).some(({ kind }) => kind === 'lambda' || kind === 'method-ref');
}

function returnsBefore(attempt: Node, following: Stmt[]): boolean {
  return following.some((statement) => statement.end <= attempt.start && find(statement, 'return').length > 0);
}

/** The first half of a pair of methods, a cache that is filled on first use, or a value that is worked out from the old one. */
function lastsByDesign(java: JavaFile, set: Call, local: Variable): boolean {
  if (set.code?.kind === 'method' && OPENS_A_SCOPE.test(set.code.name)) return true;
  const inputs = [...set.args, ...guardsOf(java, set).map(({ condition }) => condition)];
  // A value that was read on another thread is being carried over, for the span of one task.
  const isCarriedOver = (input: Expr) => (variableOf(input)?.code ?? set.code) !== set.code;
  return inputs.some((input) => !isCarriedOver(input) && stateReadBy(java, input).has(local));
}

function removeInFinally(java: JavaFile, call: Call, local: Variable, reset: Call | undefined): Fix | undefined {
  const place = placeInBlock(call);
  const moved = reset && placeInBlock(reset)?.statement;
  if (!place || (reset ? !moved || !place.after.includes(moved) : variableOf(call.receiver) !== local))
    return undefined;
  if (!reset && place.statement.parent !== call.code?.body) return undefined;
  const cleanup = moved ? java.source(moved) : `${java.source(call.receiver ?? call)}.remove();`;
  const usesLaterLocal =
    !!moved && find(moved, 'name').some(({ variable }) => variable?.role === 'local' && variable.start > call.start);
  const edits = usesLaterLocal ? undefined : wrapInTryFinally(java, place.after, cleanup, moved);
  return edits && { title: `Clean ${local.name} up in a finally block`, edits };
}
