import { isAssignment, type Access } from '../../java/accesses';
import type { Expr, Loop, Node, Variable } from '../../java/ast';
import { factsOf, type Fact } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { alwaysExits, contains, find, has, statementsOf, variableOf, walk } from '../../java/tree';
import { makeVolatile } from '../fixes/locking';
import type { Rule } from '../rule';
import { onlyForTests, singleThreadedProgram } from '../state/callers';
import { withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { isThreadBody, runsInTask, soleRunners } from '../state/overlap';
import { placeOf } from '../state/wording';

const PAUSES = /^(sleep|yield|onSpinWait|parkNanos|park|interrupt|currentThread|printStackTrace)$/;
const BLOCKS = /^(sleep|take|poll|wait|await|accept|receive|select|read\w*)$/;
const WAKES = /^(interrupt|close\w*|add|put|offer|notify(All)?|wakeup|shutdownNow)$/;
const CLOCKS = /^(nanoTime|currentTimeMillis)$/;
const INTERRUPTS = /^(currentThread|isInterrupted|interrupted)$/;

export const spinOnPlainField: Rule = {
  id: 'spin-on-plain-field',
  severity: 'warning',
  summary: 'A loop waits for a field that is not volatile.',
  supersedes: [
    'stale-field-read',
    'shared-mutable-static',
    'mutable-singleton-field',
    'inconsistent-locking',
    'unguarded-shared-write',
    'exposed-mutable-static',
  ],
  check(java, report) {
    for (const loop of java.all('loop')) {
      if (loop.form === 'for-each' || loop.update.length > 0) continue;
      const conditions = exitConditions(loop);
      const onlyWaits = isIdle(java, loop, conditions);
      const isOnThread = () =>
        loop.code !== undefined && (runsInTask(java, loop.code) || soleRunners(java, loop) !== undefined);
      for (const { fact, condition } of conditions.flatMap((each) =>
        factsIn(java, each).map((fact) => ({ fact, condition: each })),
      )) {
        const field = variableOf(fact.subject);
        if (field?.role !== 'field' || has(field, 'volatile') || has(field, 'final')) continue;
        if (!onlyWaits && !(field.type?.name === 'boolean' || java.types.of(field)?.decl?.form === 'enum')) continue;
        if (java.locks.heldAt(fact.subject).length > 0 || java.locks.heldAt(condition).length > 0) continue;
        const write = writeFromOutside(java, loop, field);
        if (!onlyWaits && !(write && (isOnThread() || isSharedFlag(java, loop, field)) && !takesLock(java, loop)))
          continue;
        if (!write && (has(field, 'private') || changesItself(java, loop, field))) continue;
        const problem = {
          at: contains(condition, fact.subject) ? fact.subject : condition,
          message: `This loop waits for \`${field.name}\`, which is not volatile, so it may never see another thread change it.`,
          variable: field,
          related: write ? [{ at: placeOf(write), message: `\`${field.name}\` is changed here` }] : [],
          fixes: [makeVolatile(java, field)],
        };
        report(
          withDoubt(
            problem,
            inLargerCode(java, loop, () => endsAnyway(java, loop, field, write)),
          ),
        );
      }
    }
  },
};

function endsAnyway(java: JavaFile, loop: Loop, field: Variable, write: Access | undefined): Doubt {
  const wakes = (call: Node) => call.kind === 'call' && WAKES.test(call.name);
  const blocks = [loop, ...calledFrom(java, loop)].some((code) =>
    find(code, 'call').some(({ name }) => BLOCKS.test(name)),
  );
  const writers = write
    ? [
        write.code,
        ...(write.code.kind === 'method' ? java.calls.callersOf(write.code).flatMap(({ code }) => code ?? []) : []),
      ]
    : [];
  if (blocks && writers.some((code) => [...java.threads.runBy(code)].some((each) => java.calls.in(each).some(wakes))))
    return 'the writer also wakes the thread, which lets it see the change';
  if (
    !isThreadBody(java, loop.code) &&
    soleRunners(java, loop) === undefined &&
    !isIdle(java, loop, exitConditions(loop))
  )
    return 'the loop may run on the thread that changes it';
  const ends = statementsOf(loop.body).some((each) => find(each, 'return').length > 0);
  if (changesItself(java, loop, field) || (ends && !isThreadBody(java, loop.code)))
    return 'the loop also ends by its own work';
  return onlyForTests(java, loop) ?? singleThreadedProgram(java, loop) ?? (write && onlyForTests(java, write.node));
}

/** The loop's own condition, and that of each `if (...) break;` directly in it. */
function exitConditions({ condition, body }: Loop): Expr[] {
  const isEndless = !condition || condition.kind === 'literal';
  const inner = statementsOf(body).flatMap((statement) => {
    const leaves =
      statement.kind === 'if' && alwaysExits(statement.whenTrue) && find(statement.whenTrue, 'continue').length === 0;
    return leaves ? statement.condition : [];
  });
  return isEndless ? inner : [condition, ...inner];
}

function factsIn(java: JavaFile, condition: Expr): Fact[] {
  const facts = [...factsOf(java, condition, true), ...factsOf(java, condition, false)];
  return facts.flatMap((fact) => {
    const sides = fact.other ? [fact.subject, fact.other] : [fact.subject];
    // A field that is compared with the clock is a time limit, and it is the clock that the loop waits for.
    if (sides.some((side) => find(side, 'call').some(({ name }) => CLOCKS.test(name)))) return [];
    return sides.map((side) => ({
      ...fact,
      subject: (side.kind === 'call' && java.values.getterResult(side)) || side,
    }));
  });
}

/** Whether the loop does nothing that could end it, but pause. */
function isIdle(java: JavaFile, loop: Loop, conditions: Expr[]): boolean {
  let isBusy = false;
  walk(loop, (node) => {
    const isTest = conditions.some((condition) => contains(condition, node));
    if (node.kind === 'call')
      isBusy ||= !(isTest
        ? CLOCKS.test(node.name) || INTERRUPTS.test(node.name) || java.values.getterResult(node)
        : PAUSES.test(node.name));
    if (node.kind === 'assign' || node.kind === 'increment')
      isBusy ||= isTest || variableOf(node.target)?.role !== 'local' || isTested(variableOf(node.target));
    return !isBusy;
  });
  return !isBusy;

  function isTested(local: Variable | undefined): boolean {
    return conditions.some((condition) => find(condition, 'name').some(({ variable }) => variable === local));
  }
}

/** The code that the loop runs, besides its own. */
function calledFrom(java: JavaFile, loop: Loop): Node[] {
  const targets = find(loop, 'call', true).flatMap((call) => java.calls.target(call) ?? []);
  return targets.flatMap((target) => (target.body ? [...java.threads.runBy(target)] : []));
}

function changesItself(java: JavaFile, loop: Loop, field: Variable): boolean {
  const inside = [loop, ...calledFrom(java, loop)];
  return java.values.changesOf(field).some((change) => inside.some((code) => contains(code, change)));
}

function writeFromOutside(java: JavaFile, loop: Loop, field: Variable) {
  const inside = calledFrom(java, loop);
  const own = soleRunners(java, loop);
  return java.accesses.of(field).find((access) => {
    if (!isAssignment(access) || access.code === loop.code || inside.includes(access.code)) return false;
    const isSameThread = own !== undefined && soleRunners(java, access.node)?.every((runner) => own.includes(runner));
    const startsLoop = java.threads.tasks.some(
      ({ site, code }) => site.code === access.code && code === loop.code && access.node.start < site.start,
    );
    return !isSameThread && !startsLoop && (has(field, 'static') || !java.sharing.isConstruction(access.node, field));
  });
}

/** A flag of a shared object that the loop itself never changes. */
function isSharedFlag(java: JavaFile, loop: Loop, field: Variable): boolean {
  const isOwnCondition =
    loop.condition !== undefined && factsIn(java, loop.condition).some(({ subject }) => variableOf(subject) === field);
  return isOwnCondition && java.sharing.evidence(field) !== undefined && !changesItself(java, loop, field);
}

/** A loop that takes a lock on each round is a matter of consistent locking. */
function takesLock(java: JavaFile, loop: Loop): boolean {
  return java.locks.acquisitions.some(({ node }) => contains(loop, node));
}
