// The latches and barriers whose count is constant and whose every use is in the file.
import type { Call, Expr, MethodRef, New, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingMethod, has } from '../../java/tree';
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
  /** How often the calls are made in its lifetime. */
  runs(calls: (Call | MethodRef)[]): Runs[] | undefined;
}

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
  if (!countWritten || !count || !holder || java.values.assignedTo(holder).length > 1) return undefined;
  const { calls, escapes, holders } = fateOf(java, creation);
  const form = java.types.isA(creation, 'CountDownLatch') ? 'latch' : 'barrier';
  const waits = calls.filter(({ name }) => name === 'await' || name === 'arriveAndAwaitAdvance');
  const arrivals = form === 'latch' ? calls.filter(({ name }) => name === 'countDown') : waits;
  const isUnderstood = (call: Call | MethodRef) =>
    waits.includes(call) || arrivals.includes(call) || ONLY_LOOKS.test(call.name);
  const origin = holder.role === 'field' ? soleUser(java, calls, has(holder, 'static')) : creation;
  if (escapes || !origin || !calls.every(isUnderstood)) return undefined;
  const runs = (counted: (Call | MethodRef)[]) => allKnown(counted.map((call) => runsOf(java, call, origin)));
  return { form, name: holder.name, count, countWritten, arrivals, waits, isPassedOn: holders.length > 1, runs };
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
