// Recognises what an operation is for, which says what must stay true of it however it is made thread-safe.
import type { Expr, Variable } from '../../java/ast';
import { contains, enclosing, find, has, isNull } from '../../java/tree';
import { Estimate, stepOf } from './estimate';
import type { Guard, Site } from './flow';
import { fieldsOf, perPart, usesOf, valuesOf, type Operation, type Use } from './operation';
import type { Subject } from './subject';
import { isBoolean } from './types';

/** The conditions on the way to a change that test state which the same operation changes. */
export const selfGuards = perPart((subject: Subject, operation: Operation, use: Use): Guard[] => {
  const changed = fieldsOf(operation.changes);
  return subject.flow
    .guards(use)
    .filter((guard) => changed.some((field) => subject.flow.dependencies([guard]).fields.has(field)));
});

/** Whether the change happens on first use only: behind a test for null, emptiness or a flag, which no argument affects. */
export const isLazyChange = perPart((subject: Subject, operation: Operation, use: Use): boolean => {
  // In `local = field; if (local == null) local = field = make(argument);` the argument comes after the test.
  const testsFieldItself = ({ node, frame }: Guard) =>
    node.kind === 'binary' &&
    [node.left, node.right].some(isNull) &&
    [node.left, node.right].some((side) =>
      subject.flow.holders({ node: side, frame }).some(({ field, isContent }) => field === use.field && !isContent),
    );
  const guards = selfGuards(subject, operation, use).filter(
    (guard) => subject.flow.dependencies([guard]).parameters.size === 0 || testsFieldItself(guard),
  );
  if (guards.length === 0 || isClaim(subject, operation, guards)) return false;
  const isFirstUseTest = (guard: Guard) => {
    const { fields, libraryCalls } = subject.flow.dependencies([guard]);
    const asksEmptiness = libraryCalls.some(
      ({ node }) => node.kind === 'call' && /^(isNull|nonNull|isEmpty)$/.test(node.name),
    );
    const comparesNull = find(guard.node, 'literal').some(isNull);
    const isFilled = (field: Variable) =>
      usesOf(operation.changes, field).every(({ action }) => action !== 'remove' && action !== 'clear');
    return (
      (asksEmptiness || comparesNull || [...fields].some((field) => /boolean$/i.test(subject.types.of(field).name))) &&
      [...fields].every(isFilled)
    );
  };
  const [before, after] = [new Estimate(subject), subject.stateAfter([operation])];
  // Taking a value and leaving null has the same shape, and is closed at first.
  return (
    guards.some(isFirstUseTest) &&
    before.allows(use) &&
    (!after.allows(use) || (use.action === 'set' && !stepOf(subject, use)) || use.isContent || use.action === 'change')
  );
});

/** Whether a caller can tell that it came first, by a fixed answer or an exception that only later ones get. */
function isClaim(subject: Subject, operation: Operation, guards: Guard[]): boolean {
  const { flow } = subject;
  const isForLatecomers = (site: Site) =>
    flow.guards(site).some(({ node, holds }) => guards.some((guard) => guard.node === node && guard.holds !== holds));
  const tested = flow.dependencies(guards).fields;
  const answers = flow.returned(operation.frame).flatMap((site) => flow.origins(site));
  const constants = answers.map(({ node }) =>
    node.kind === 'literal'
      ? node.text
      : flow.fieldAt(node)?.origin === 'enum-constant'
        ? flow.fieldAt(node)
        : undefined,
  );
  const showsFlag =
    isBoolean(subject.types.of(operation.method)) &&
    [...subject.result(operation).fields].some(
      (field) => tested.has(field) && /boolean$/i.test(subject.types.of(field).name),
    );
  return (
    showsFlag ||
    (new Set(constants).size > 1 && !constants.includes(undefined)) ||
    operation.sites.some((site) => site.node.kind === 'throw' && isForLatecomers(site))
  );
}

export function lazyChanges(subject: Subject, operation: Operation): Use[] {
  return operation.changes.filter((use) => isLazyChange(subject, operation, use));
}

/** The fields whose object, or an object that they hold, the operation returns. */
export function returnedHolders(subject: Subject, operation: Operation): { field: Variable; isContent: boolean }[] {
  const { flow } = subject;
  const origins = flow.unwrapped(operation.frame).flatMap((site) => flow.origins(site));
  const isReturned = (site: Site<Expr>) =>
    flow.origins(site).some(({ node }) => node.kind !== 'literal' && origins.some((origin) => origin.node === node));
  const stored = operation.changes.filter(
    (use) => /^(set|put)$/.test(use.action) && valuesOf(use).slice(-1).some(isReturned),
  );
  return [
    ...origins.flatMap((site) => flow.holders(site)),
    ...stored.map(({ field, action }) => ({ field, isContent: action === 'put' })),
  ];
}

/** Whether it stores a value under its key only when the map has none. */
export function createsIfAbsent(subject: Subject, operation: Operation, field: Variable): boolean {
  const changes = usesOf(operation.changes, field).filter((use) => !use.isContent);
  const isIfAbsent = (use: Use) => {
    if (use.node.kind === 'call' && /IfAbsent$/.test(use.node.name)) return true;
    const asksForKey = selfGuards(subject, operation, use).some(
      (guard) => subject.flow.dependencies([guard]).parameters.size > 0,
    );
    return (
      asksForKey &&
      !stepOf(subject, use) &&
      new Estimate(subject).allows(use) &&
      !subject.stateAfter([operation]).allows(use)
    );
  };
  return changes.length > 0 && changes.every((use) => use.action === 'put' && isIfAbsent(use));
}

/** Whether each call starts the field afresh, or uses it as a cache, so that nothing of earlier calls shows. */
export function isScratch(subject: Subject, operation: Operation, field: Variable): boolean {
  const uses = usesOf(operation.shared, field);
  const changes = uses.filter((use) => use.action !== 'read');
  if (changes.every((use) => use.action === 'work' || isLazyChange(subject, operation, use))) {
    // A digest or calendar that is fed but never finished carries over.
    const names = changes.flatMap(({ node }) => (node.kind === 'call' ? [node.name] : []));
    const feeds = names.some((name) => /^(update|add|roll)$/.test(name));
    return !feeds || names.some((name) => /^(reset|digest|doFinal|clear|set\w*|init)$/.test(name));
  }
  const [first] = changes;
  if (
    !first ||
    subject.flow
      .dependencies(
        changes
          .filter((use) => use.action === 'set')
          .flatMap(valuesOf)
          .slice(0, 1),
      )
      .fields.has(field)
  )
    return false;
  const isArray = subject.types.of(field).dimensions > 0;
  const isLookedAt = (use: Use) =>
    use.node.parent?.kind !== 'synchronized' &&
    !(use.node.parent?.kind === 'variable' && use.node.kind === 'name' && has(field, 'final')) &&
    !(use.frame === first.frame && contains(first.node, use.node));
  const isReadFirst = !isArray && uses.slice(0, uses.indexOf(first)).some(isLookedAt);
  const guards = selfGuards(subject, operation, first);
  const isMemo = guards.length > 0 && guards.every((guard) => isEqualityWithArgument(subject, guard));
  // A constant answer, such as "seen before", tells which way the call went.
  const answers = subject.flow.returned(operation.frame).flatMap((site) => subject.flow.origins(site));
  const hidesTheWay =
    !isBoolean(subject.types.of(operation.method)) && answers.every(({ node }) => node.kind !== 'literal');
  if (isMemo) return hidesTheWay && changes.every((use) => use.action === 'set' && !stepOf(subject, use));
  if (guards.length > 0 || isReadFirst) return false;
  if (isArray) {
    const positions = subject.flow.dependencies(
      changes.flatMap(({ key, frame }) => (key ? [{ node: key, frame }] : [])),
    );
    return (
      changes.every((use) => use.action !== 'step' && !stepOf(subject, use)) &&
      ![...positions.fields].some((position) => subject.isMutable(position) && position !== field)
    );
  }
  const last = changes.at(-1);
  return (
    first.action === 'set' ||
    first.action === 'clear' ||
    (last?.action === 'clear' && subject.flow.guards(last).length === 0)
  );
}

export function isEqualityWithArgument(subject: Subject, guard: Guard): boolean {
  const comparisons = [
    ...find(guard.node, 'call').filter(({ name }) => /^(equals(IgnoreCase)?|isEqual)$/.test(name)),
    ...find(guard.node, 'binary').filter(
      ({ operator, left, right }) => /^[=!]=$/.test(operator) && ![left, right].some(isNull),
    ),
  ];
  return comparisons.some((node) => subject.flow.dependencies([{ node, frame: guard.frame }]).parameters.size > 0);
}

/** For a yes-or-no operation, the answer that it gives when it has made the change. */
export function answerOnSuccess(subject: Subject, operation: Operation, change: Use): boolean | undefined {
  if (!isBoolean(subject.types.of(operation.method))) return undefined;
  const guards = selfGuards(subject, operation, change);
  const answers = subject.flow.returned(operation.frame).flatMap((site) => subject.flow.origins(site));
  const isOnThePath = (answer: Site) =>
    guards.every((guard) =>
      subject.flow.guards(answer).some(({ node, holds }) => node === guard.node && holds === guard.holds),
    );
  const literals = new Set(
    answers.filter(isOnThePath).map(({ node }) => (node.kind === 'literal' ? node.text : 'true')),
  );
  return guards.length > 0 && literals.size === 1 ? literals.has('true') : undefined;
}

/** Whether the call may turn down arguments that look reasonable, or the state that it finds. */
export function mayRefuse(subject: Subject, operation: Operation): boolean {
  const estimate = new Estimate(subject);
  const isSurelyPassed = (guard: Guard) => {
    const { fields, libraryCalls } = subject.flow.dependencies([guard]);
    if ([...fields].some((field) => subject.isMutable(field))) return false;
    const value = estimate.evaluate(guard);
    const isRoutine = ({ node }: Site) =>
      node.kind === 'call' && /^(isEmpty|isBlank|trim|strip|isNull|isNaN)$/.test(node.name);
    return value === undefined
      ? guard.holds && libraryCalls.length > 0 && libraryCalls.every(isRoutine)
      : value !== guard.holds;
  };
  const throws = (site: Site) =>
    site.node.kind === 'throw' && !enclosing(site.node, 'catch') && !subject.flow.guards(site).some(isSurelyPassed);
  const takesBlindly = (use: Use) =>
    use.node.kind === 'call' &&
    /^(pop|remove(First|Last)?)$/.test(use.node.name) &&
    use.values.length === 0 &&
    selfGuards(subject, operation, use).length === 0;
  return operation.sites.some(throws) || operation.changes.some(takesBlindly);
}

/** The calls that it makes, for their effect alone, on an interface that its user implements. */
export function callbacksOf(subject: Subject, operation: Operation): Site[] {
  return operation.libraryCalls.filter(({ node, frame }) => {
    if (node.kind !== 'call' || !node.receiver) return false;
    const target = subject.sources.fileOf(frame.method).calls.target(node);
    const isVoid = !target || subject.types.of(target).name === 'void';
    if (node.parent?.kind !== 'expression' && !(node.parent?.kind === 'lambda' && isVoid)) return false;
    return target ? target.owner.form === 'interface' : /^(run|accept|close)$/.test(node.name);
  });
}
