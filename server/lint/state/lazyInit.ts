// Finds the places where a field is set because a test found it unset.
import { isChange } from '../../java/accesses';
import type { Expr, Method, Node, Variable } from '../../java/ast';
import { factsAt, type Guard } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { exclusive } from '../../java/lock';
import { contains, find, has, isNull, literalText, statementsOf, variableOf, withoutCasts } from '../../java/tree';
import { perFileAndKey } from '../support/perFile';
import { isOnlyReachedFrom } from './callers';
import { isOneCriticalSection } from './exclusion';
import { isRepeatable, isView } from './repeatable';
import { liveUses, type Use } from './uses';

export interface UnsetTest {
  guard: Guard;
  /** Where the field is read for the test, or the condition if a helper method reads it. */
  read: Node;
  /** Whether a lock is held from the read until the write. */
  isLocked: boolean;
}

export interface LazyInit {
  field: Variable;
  write: Use;
  value: Expr;
  /** Innermost first. */
  tests: UnsetTest[];
  isFlag: boolean;
  /** Whether the lock that the write holds also covers some test of shared state. */
  isRetested: boolean;
  /** Whether it is harmless for two threads to do it. */
  isBenign: boolean;
}

const MAX_CALL_DEPTH = 2;

export const lazyInitsOf = perFileAndKey((java, field: Variable): LazyInit[] => {
  if (has(field, 'final') || java.values.changesOf(field).length === 0) return [];
  return liveUses(java, field).flatMap((write): LazyInit[] => {
    if (write.kind !== 'write' || !write.value || isNull(write.value)) return [];
    const fallback = fallbackIn(java, write, write.value);
    const value = fallback ?? write.value;
    const tests = testsBefore(java, write, fallback ?? write.node, 0);
    if (tests.length === 0) return [];
    const isFlag = field.type?.name === 'boolean';
    const isRetested =
      tests.some(({ isLocked }) => isLocked) ||
      hasLockedTestOfOtherField(java, write) ||
      isReadAgainUnderLock(java, write);
    const isBenign =
      !isFlag && (isRepeatable(java, value, java.types.of(field), field.type?.name) || isView(java, value, field));
    return [{ field, write, value, tests, isFlag, isRetested, isBenign }];
  });
});

/** The value for when the field is unset, in `x = x != null ? x : made` or `x = requireNonNullElse(x, made)`. */
function fallbackIn(java: JavaFile, write: Use, value: Expr): Expr | undefined {
  if (value.kind === 'call') return value.args.find((last) => fallbackGuards(java, last).length > 0);
  if (value.kind !== 'ternary') return undefined;
  if (fieldRead(java, value.whenTrue, write)) return value.whenFalse;
  return fieldRead(java, value.whenFalse, write) && value.whenTrue;
}

/** The lazy initialisations of all fields that several threads may use. */
export function sharedLazyInits(java: JavaFile): LazyInit[] {
  return java.usedFields().flatMap((field) => (mayBeShared(java, field) ? lazyInitsOf(java, field) : []));
}

function mayBeShared(java: JavaFile, field: Variable): boolean {
  if (has(field, 'final') || java.values.changesOf(field).length === 0) return false;
  if (java.sharing.evidence(field)) return true;
  const isLocked = (change: Expr) => change.code?.owner === field.owner && java.locks.heldAt(change).length > 0;
  return !java.sharing.isConfined(field.owner) && java.values.changesOf(field).some(isLocked);
}

/** The tests that lead to `site`, which is the write or a call that leads to it. */
function testsBefore(java: JavaFile, write: Use, site: Node, depth: number): UnsetTest[] {
  const guards = [...factsAt(java, site).map((guard) => ofOptional(java, guard)), ...fallbackGuards(java, site)];
  const tests = guards.flatMap((guard): UnsetTest[] => {
    const reference = fieldRead(java, guard.subject, write);
    const isLongLoop =
      guard.branch.kind === 'loop' && (guard.relation !== 'null' || statementsOf(guard.branch.body).length > 1);
    if (!reference || isLongLoop || !meansUnset(java, guard, write)) return [];
    const read = reference.code === guard.condition.code ? reference : guard.condition;
    return [{ guard, read, isLocked: isOneCriticalSection(java, read, site) }];
  });
  const { code } = site;
  if (!code || depth >= MAX_CALL_DEPTH) return tests;
  if (code.kind === 'lambda')
    return java.threads.timing(code) === 'now' ? [...tests, ...testsBefore(java, write, code, depth)] : tests;
  const callers = java.calls
    .callersOf(code)
    .filter((call) => call.kind === 'call' && (!call.receiver || call.receiver.kind === 'this' || has(code, 'static')));
  return [
    ...tests,
    ...callers.flatMap((call) => (call.code === code ? [] : testsBefore(java, write, call, depth + 1))),
  ];
}

/** An empty `Optional` is as unset as null. */
function ofOptional(java: JavaFile, guard: Guard): Guard {
  const { subject, relation } = guard;
  if (subject.kind !== 'call' || subject.name !== (relation === 'true' ? 'isEmpty' : 'isPresent')) return guard;
  const { receiver } = subject;
  return receiver && java.types.isA(receiver, 'Optional') ? { ...guard, subject: receiver, relation: 'null' } : guard;
}

/** `Optional.ofNullable(x).orElseGet(...)` and `requireNonNullElseGet(x, ...)` run their lambda when `x` is null. */
function fallbackGuards(java: JavaFile, site: Node): Guard[] {
  const call = site.parent;
  if (call?.kind !== 'call' || call.args.at(-1) !== site) return [];
  const optional =
    /^orElse(Get)?$/.test(call.name) && call.receiver ? java.values.throughLocals(call.receiver) : undefined;
  const tester =
    optional?.kind === 'call' && optional.name === 'ofNullable'
      ? optional
      : call.name.startsWith('requireNonNullElse')
        ? call
        : undefined;
  const subject = tester?.args[0];
  return subject ? [{ subject, relation: 'null', branch: call, condition: subject, isCertain: true }] : [];
}

/** The read of the written field that the subject of a test stands for. */
function fieldRead(java: JavaFile, subject: Expr, write: Use): Expr | undefined {
  const source = java.values.throughLocals(subject);
  const named = source.kind === 'call' ? java.values.getterResult(source) : source;
  if (
    variableOf(named) !== write.variable ||
    (source.kind !== 'call' && source.kind !== 'name' && source.kind !== 'field-access')
  )
    return undefined;
  const isOwn =
    has(write.variable, 'static') ||
    java.values.holderOf(source, write.variable.owner) === java.accesses.holderOf(write);
  return isOwn ? source : undefined;
}

function meansUnset(java: JavaFile, { relation, other }: Guard, { variable, value }: Use): boolean {
  const written = value && withoutCasts(value);
  const initial = variable.initializer;
  switch (relation) {
    case 'null':
      return true;
    case 'false':
      return literalText(written) === 'true' && literalText(initial) !== 'true';
    case 'true':
      return literalText(written) === 'false' && literalText(initial) === 'true';
    case '==':
      return (
        other !== undefined &&
        java.source(other).replace(/L$/i, '') === (initial ? java.source(initial).replace(/L$/i, '') : '0')
      );
    case '<':
      return (
        other !== undefined &&
        java.values.integer(other) === 0 &&
        initial !== undefined &&
        (java.values.integer(initial) ?? 0) < 0
      );
    default:
      return false;
  }
}

function isReadAgainUnderLock(java: JavaFile, { variable, node, code }: Use): boolean {
  return liveUses(java, variable).some(
    (use) =>
      use.kind === 'read' &&
      use.code === code &&
      use.node.end <= node.start &&
      isOneCriticalSection(java, use.node, node),
  );
}

function hasLockedTestOfOtherField(java: JavaFile, write: Use): boolean {
  if (exclusive(write.held).length === 0) return false;
  return factsAt(java, write.node).some(({ subject }) => {
    const source = java.values.throughLocals(subject);
    const readsState =
      source.kind === 'call' || find(source, 'name').some(({ variable }) => variable?.role === 'field');
    return (readsState || variableOf(source)?.role === 'field') && isOneCriticalSection(java, source, write.node);
  });
}

/** The statements that run only because the test found the field unset. */
export function guardedStatements({ guard: { branch } }: UnsetTest, inside: Node): Node[] {
  if (branch.kind !== 'if') return [];
  const taken = [branch.whenTrue, branch.whenFalse].find((side) => side && contains(side, inside));
  if (taken) return taken.kind === 'block' ? taken.statements : [taken];
  const block = branch.parent;
  return block?.kind === 'block' ? block.statements.filter(({ start }) => start >= branch.end) : [];
}

/** Whether each change is part of a once-only set-up that another field announces, and that readers go through first. */
export function isMadeOnce(java: JavaFile, field: Variable): boolean {
  const setUps = field.owner.fields
    .flatMap((other) => (other === field ? [] : lazyInitsOf(java, other)))
    .filter(({ isRetested, tests }) => isRetested && tests.some(({ isLocked }) => !isLocked))
    .flatMap(({ tests, write }) => tests.flatMap((test) => guardedStatements(test, write.node)));
  const isInSetUp = (node: Node) => setUps.some((statement) => contains(statement, node));
  const isOnlyCalledInSetUp = (method: Method) =>
    java.calls.isHelper(method) && java.calls.callersOf(method).every(isInSetUp);
  return (
    setUps.length > 0 &&
    liveUses(java, field)
      .filter(isChange)
      .every(({ node }) => isInSetUp(node) || isOnlyReachedFrom(java, node, isOnlyCalledInSetUp))
  );
}
