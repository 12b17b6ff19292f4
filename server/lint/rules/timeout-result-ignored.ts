import type { Call, Node, Stmt } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import {
  ancestorsInCode,
  enclosing,
  enclosingMethod,
  find,
  isResultIgnored,
  placeInBlock,
  statementsAfter,
} from '../../java/tree';
import { frameworkOf, isTest } from '../../tests/frameworks';
import { indentAt, insert, layOut, replace, startsLine } from '../edits';
import type { Fix, Rule } from '../rule';
import { withDoubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { lockUses } from '../support/lockUses';
import { isLogging } from '../support/logging';
import { isInPollingLoop, testsIn } from '../support/tests';
import { isInFinally } from '../support/throwing';
import { quoteReceiver } from '../support/wording';

const MAY_GIVE_UP = ['await', 'awaitUntil', 'awaitTermination', 'awaitQuiescence', 'tryLock', 'tryAcquire'];
const PROMISES_ARRIVAL = /^(await|wait|ensure|block)(?!.*(Termination|Shutdown|Stop|Close|Quietly|Briefly))/;
const CLEAN_UP =
  /^(shutdown|shutdownNow|close|stop|cancel|interrupt|currentThread|countDown|unlock|release|remove|clear|dispose|destroy|awaitTermination)$/;
const ASKS_AGAIN = /^(getCount|isTerminated|isDone|isHeldByCurrentThread)$/;
const NAMES_A_FAILURE = /fail|err|exception|throwable|thrown|cause/i;
const NAMES_THE_END = /ready|done|complete|finish|started|initiali[sz]ed|closed|connected|stopped|alive|running/i;
const ASSERTIONS = {
  jupiter: 'org.junit.jupiter.api.Assertions',
  junit4: 'org.junit.Assert',
  testng: 'org.testng.Assert',
  main: '',
};

export const timeoutResultIgnored: Rule = {
  id: 'timeout-result-ignored',
  severity: 'warning',
  summary:
    'The result of a timed `await`, a `tryLock` or a `tryAcquire` is dropped, and the code goes on as if it had succeeded.',
  supersedes: ['unlock-without-lock', 'wait-not-in-loop', 'unguarded-shared-write', 'inconsistent-locking'],
  check(java, report) {
    for (const call of java.callsNamed(...MAY_GIVE_UP)) {
      const isUnread =
        call.parent?.kind === 'variable' &&
        call.parent.role === 'local' &&
        java.referencesTo(call.parent).length === 0 &&
        !/ignore|unused|^_$/i.test(call.parent.name);
      const consequence = (isResultIgnored(call) || isUnread) && consequenceOf(java, call);
      if (!consequence) continue;
      const unlocks = lockUses(java).flatMap(({ steps, paths }) =>
        steps.has(call) ? [...(paths?.strays.keys() ?? [])] : [],
      );
      // With no timeout in play, the unlock that can fail is the better finding.
      if (unlocks.length > 0 && call.args.length === 0) continue;
      const problem = {
        at: call,
        covers: unlocks.map(({ end }) => ({ start: call.end, end })),
        message: `\`${call.name}\` returns false when it gives up, and the result is dropped. The code then goes on ${consequence}.`,
        fixes: [checkResult(java, call)],
      };
      const isRetried = enclosing(call, 'loop') !== undefined || /MAX_VALUE/.test(java.source(call));
      const isExcusable = !java.sharing.isInTest(call) && (isRetried || call.name !== 'tryLock');
      report(
        withDoubt(
          problem,
          inLargerCode(java, call, () => (isExcusable ? 'the code may find out in another way' : undefined)),
        ),
      );
    }
  },
};

function consequenceOf(java: JavaFile, call: Call): string | undefined {
  const is = (type: string) => java.types.receiverIsA(call, type);
  const name = quoteReceiver(java, call);
  const following = statementsAfter(call).filter((statement) => !isCleanUp(statement));
  const [next] = following;
  if (next && find(next, 'call').some((later) => ASKS_AGAIN.test(later.name))) return undefined;
  const isWrapper = next?.kind === 'return' && next.value?.kind === 'this' && enclosingMethod(call)?.name === call.name;
  const neverGivesUp = !!call.args[1] && /\b(HOURS|DAYS)$/.test(java.source(call.args[1]));
  if (isWrapper || neverGivesUp || java.calls.target(call)?.returnType?.name === 'void') return undefined;
  if (call.name === 'tryLock') return is('Lock') ? `without holding ${name}` : undefined;
  if (call.name === 'tryAcquire')
    return is('Semaphore') && statementsAfter(call).length > 0 ? `without a permit of ${name}` : undefined;
  if (call.args.length === 0 || isInPollingLoop(java, call)) return undefined;
  const isTesting = java.sharing.isInTest(call);
  if (/^await(Termination|Quiescence)$/.test(call.name)) {
    return isTesting && is('ExecutorService') && (following.some(usesResults) || isOnlyCheck(java, call))
      ? `while the tasks of ${name} may still be running`
      : undefined;
  }
  if (is('Condition'))
    return next && !testsFirst(java, next) && !isInLoop(call) ? `as if ${name} had been signalled` : undefined;
  if (!is('CountDownLatch') || isOnlyPause(java, call)) return undefined;
  const isLastOfTest = call.code?.kind === 'method' && isTest(call.code) && !isInFinally(call);
  return isLastOfTest || (!next && callersGoOn(java, call)) || (next && (isTesting || !testsFirst(java, next)))
    ? `as if ${name} had reached zero`
    : undefined;
}

/** Whether the wait is all that a test does to learn that its work ends. */
function isOnlyCheck(java: JavaFile, call: Call): boolean {
  const events = testsIn(java).find(({ test }) => test === call.code);
  return events?.assertions.length === 0 && events.waits.length === 1 && !isInFinally(call);
}

/** Whether the wait ends a method whose callers then take it to have succeeded. */
function callersGoOn(java: JavaFile, call: Call): boolean {
  const { code } = call;
  if (code?.kind !== 'method' || code.returnType?.name !== 'void' || isInFinally(call)) return false;
  const callers = java.calls.callersOf(code);
  if (callers.length === 0) return PROMISES_ARRIVAL.test(code.name) && code.parameters.length === 0;
  return callers.some((caller) => {
    const next = statementsAfter(caller).find((statement) => !isCleanUp(statement));
    return next?.kind === 'return' && !testsFirst(java, next) && !isInPollingLoop(java, caller);
  });
}

function isCleanUp(statement: Stmt): boolean {
  if (statement.kind === 'return')
    return !statement.value || (statement.value.kind === 'literal' && statement.value.type === 'null');
  const call = statement.kind === 'expression' ? statement.expression : undefined;
  if (call?.kind !== 'call') return false;
  return isLogging(call) ? call.args.every(({ kind }) => kind === 'literal') : CLEAN_UP.test(call.name);
}

function usesResults(statement: Stmt): boolean {
  return statement.kind !== 'expression' || statement.expression.kind !== 'assign';
}

function isInLoop(call: Node): boolean {
  return ancestorsInCode(call).some((outer) => outer.kind === 'loop' && outer.form !== 'for-each');
}

/** The code looks for itself whether what it waited for has happened. */
function testsFirst(java: JavaFile, next: Stmt): boolean {
  if (next.kind === 'if') return !NAMES_A_FAILURE.test(java.source(next.condition));
  const value = next.kind === 'return' ? next.value : undefined;
  if (value?.kind === 'binary') return /^[=!]=$/.test(value.operator);
  return (
    value?.kind === 'ternary' ||
    (!!value && java.types.of(value)?.name === 'boolean' && NAMES_THE_END.test(java.source(value)))
  );
}

/** A latch that nobody can count down is a way to sleep. */
function isOnlyPause(java: JavaFile, { receiver }: Call): boolean {
  return (
    receiver?.kind === 'new' ||
    (receiver?.kind === 'name' &&
      receiver.variable?.role === 'local' &&
      !!receiver.variable.initializer &&
      java.values.of(receiver).kind === 'new' &&
      java.referencesTo(receiver.variable).length === 1)
  );
}

function checkResult(java: JavaFile, call: Call): Fix | undefined {
  const statement = placeInBlock(call)?.statement;
  const method = enclosingMethod(call);
  const isInTry = ancestorsInCode(call).some((outer) => outer.kind === 'try' && outer.finally);
  if (!statement || !method || (isInTry && call.name.startsWith('try')) || java.types.receiverIsA(call, 'Condition'))
    return undefined;
  if (call.code === method && isTest(method)) {
    const owner = ASSERTIONS[frameworkOf(method, (mark) => java.source(mark))];
    const isImported = java.unit.imports.some(
      ({ name, isStatic, isWildcard }) => isStatic && (isWildcard ? name === owner : name.endsWith('.assertTrue')),
    );
    const last = java.unit.imports.findLast(({ isStatic }) => isStatic) ?? java.unit.imports.at(-1);
    const imports =
      isImported || !last ? [] : [insert(last.end, layOut(java, '', ['', `import static ${owner}.assertTrue;`]))];
    const name = isImported || last ? 'assertTrue' : `${owner}.assertTrue`;
    return {
      title: 'Assert that it succeeded',
      edits: [...imports, insert(call.start, `${name}(`), insert(call.end, ')')],
    };
  }
  const subject =
    call.receiver && /^[\w.]+$/.test(java.source(call.receiver)) ? ` for ${java.source(call.receiver)}` : '';
  const lines = [') {', `\tthrow new IllegalStateException("Gave up waiting${subject}");`, '}'];
  const tail = startsLine(java, statement.start)
    ? layOut(java, indentAt(java, statement.start), lines)
    : lines.map((line) => line.trim()).join(' ');
  return {
    title: 'Throw when it gives up',
    edits: [insert(call.start, 'if (!'), replace({ start: call.end, end: statement.end }, tail)],
  };
}
