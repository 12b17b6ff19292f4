// The latches and barriers whose count is constant and whose every use is in the file.
import type { Call, Expr, MethodRef, New, Node, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, enclosingMethod, has, variableOf } from '../../java/tree';
import { isTest } from '../../tests/frameworks';
import { allKnown, amountOf, holderOf, runsOf, type Runs } from './counting';
import { fateOf } from './fate';
import { perFile } from './perFile';

export interface Synchronizer {
  form: 'latch' | 'barrier';
  name: string;
  count: number;
  countWritten: Expr;
  /** `countDown`, or arriving at a barrier. */
  arrivals: (Call | MethodRef)[];
  waits: (Call | MethodRef)[];
  /** Other variables hold it too. A count may then include calls on other objects that pass through them. */
  isPassedOn: boolean;
  /** Whether it is known which code runs in its lifetime. */
  hasKnownLife: boolean;
  /** How often the calls are made in its lifetime. */
  runs(calls: (Call | MethodRef)[]): Runs[] | undefined;
}

const WAITS = /^(await|arriveAndAwaitAdvance)$/;
const ONLY_LOOKS = /^(getCount|getParties|getNumberWaiting|isBroken|getPhase|toString)$/;

export const synchronizers = perFile((java): Synchronizer[] =>
  java.all('new').flatMap((creation) => {
    const isCandidate = /(CountDownLatch|CyclicBarrier|Phaser)$/.test(creation.type.name) && !creation.body;
    return (isCandidate && java.types.of(creation)?.library && describe(java, creation)) || [];
  }),
);

function describe(java: JavaFile, creation: New): Synchronizer | undefined {
  const [countWritten] = creation.args;
  const count = countWritten && amountOf(java, countWritten);
  const holder = holderOf(creation);
  if (!countWritten || count === undefined || !holder || java.values.assignedTo(holder).length > 1) return undefined;
  const { calls, escapes, holders } = fateOf(java, creation);
  const form = java.types.isA(creation, 'CountDownLatch') ? 'latch' : 'barrier';
  if (count === 0 && form === 'barrier') return undefined;
  const usesNamed = (names: RegExp) =>
    calls.filter(({ name }) => names.test(name)).flatMap((use) => helperCallsFor(java, use, holders) ?? use);
  const waits = usesNamed(WAITS);
  const arrivals = form === 'latch' ? usesNamed(/^countDown$/) : waits;
  const isUnderstood = ({ name }: Call | MethodRef) =>
    WAITS.test(name) || name === 'countDown' || ONLY_LOOKS.test(name);
  const origin =
    holder.role === 'field' ? soleUser(java, [...new Set([...waits, ...arrivals])], has(holder, 'static')) : creation;
  if (escapes || !calls.every(isUnderstood)) return undefined;
  const runs = (counted: (Call | MethodRef)[]) => allKnown(counted.map((call) => origin && runsOf(java, call, origin)));
  const isPassedOn = holders.filter((each) => !isThinHelper(java, each)).length > 1;
  return { form, name: holder.name, count, countWritten, arrivals, waits, isPassedOn, hasKnownLife: !!origin, runs };
}

/** Where the use is all that a helper such as `awaitQuietly(latch)` does, the calls that give it this object. */
function helperCallsFor(java: JavaFile, use: Call | MethodRef, holders: Variable[]): Call[] | undefined {
  const parameter = variableOf(use.receiver);
  const helper = parameter?.parent;
  if (use.kind !== 'call' || !parameter || helper?.kind !== 'method' || !isThinHelper(java, parameter))
    return undefined;
  const index = helper.parameters.indexOf(parameter);
  return java.calls
    .callersOf(helper)
    .filter(
      (call): call is Call => call.kind === 'call' && holders.some((holder) => holder === variableOf(call.args[index])),
    );
}

function isThinHelper(java: JavaFile, parameter: Variable): boolean {
  const [use, ...others] = java.referencesTo(parameter);
  const helper = parameter.parent;
  if (!use || others.length > 0 || helper?.kind !== 'method' || helper.form !== 'method' || use.code !== helper)
    return false;
  const isAlways =
    !ancestorsInCode(use).some(({ kind }) => /^(loop|case|catch)$/.test(kind)) && factsAt(java, use).length === 0;
  return isAlways && helper.body?.statements.length === 1 && use.parent?.kind === 'call' && use.parent.receiver === use;
}

/** A field's lifetime is known when one test, which gets an object of its own, or `main` is all that can use it. */
function soleUser(java: JavaFile, calls: (Call | MethodRef)[], isStatic: boolean): Node | undefined {
  const methods = new Set(calls.map(enclosingMethod));
  const entries = java.all('method').filter((method) => (isStatic ? method.name === 'main' : isTest(method)));
  const [only, ...others] = methods;
  // Each call of a method that hands out the work and then waits for it must open the latch by itself.
  const handsOutWork = others.length === 0 && java.threads.tasks.some(({ site }) => site.code === only);
  const waitsItself = calls.some((call) => call.code === only && call.name === 'await');
  const isOneShot = entries.length === 0 && only && handsOutWork && waitsItself;
  const users = isOneShot ? [only] : entries.length === 1 ? entries : entries.filter((method) => methods.has(method));
  const body = users.length === 1 ? users[0]?.body : undefined;
  return body && { ...body, end: body.start };
}
