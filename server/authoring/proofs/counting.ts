// Proofs about updates that must each count. They compare with the state before, so they suit static state too.
import { DISTINCT_RESULTS, KEEPS_BOTH } from '../../../snippets/proofs';
import { NO_LOST_UPDATE } from '../../../snippets/properties';
import type { Expr, Variable } from '../../java/ast';
import { enclosing, find, isNull } from '../../java/tree';
import { gettersOf, isPure, observersOf, outcomeOf, readingsOf } from '../scene/observation';
import { keysOf } from '../scene/roles';
import { Estimate, stepOf } from '../subject/estimate';
import { framesOf, type Guard, type Site } from '../subject/flow';
import { isLazyChange, mayRefuse, selfGuards } from '../subject/idioms';
import { fieldsOf, usesOf, valuesOf, type Operation, type Use } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { COLLECTIONS, isOneOf, isPrimitive, NUMBERS, WHOLE_NUMBERS, words } from '../subject/types';
import { DIFFERENT, nameOf, pairName, SAME, Stage, type Pair, type Proof } from './pair';

/** What each call does to the field. `amount` is absent when only a trial call can tell. */
interface Growth {
  of: 'number' | 'size';
  amount?: number;
}

function growthOf({ subject, field }: Pair, operation: Operation): Growth | undefined {
  const { flow } = subject;
  const changes = usesOf(operation.changes, field).filter(
    (use) => !(use.action === 'set' && isLazyChange(subject, operation, use)),
  );
  const isInLoop = (use: Use) =>
    [use, ...framesOf(use.frame).flatMap((frame) => frame.calledAt ?? [])].some(
      ({ node }) => enclosing(node, 'loop') ?? node.code?.kind === 'lambda',
    );
  const isSteady = (sites: Site[]) =>
    subject.driftOf(sites).size === 0 &&
    ![...flow.dependencies(sites).fields].some((other) => subject.isMutable(other));
  const estimate = new Estimate(subject);
  // An early exit that cannot be worked out is taken to be a check of the arguments, which they pass.
  const isPassed = (guard: Guard) => isSteady([guard]) && (estimate.evaluate(guard) ?? false) === guard.holds;
  const isUnconditional = (use: Use) => flow.guards(use).every(isPassed);
  if (changes.some(isInLoop) || mayRefuse(subject, operation)) return undefined;

  const [stepping, ...others] = changes.filter((use) => stepOf(subject, use));
  const step = stepping && stepOf(subject, stepping);
  if (stepping && step && others.length === 0) {
    const amount = step.amount ? estimate.evaluate(step.amount) : 1;
    // `if (old == null) put(key, 1); else put(key, old + 1);` is one step too.
    const startsCount = (use: Use) =>
      use.action === 'put' &&
      valuesOf(use)
        .slice(-1)
        .every((value) => estimate.evaluate(value) === amount);
    const isWhole =
      changes.length === 1
        ? isUnconditional(stepping)
        : changes.every((use) => use === stepping || startsCount(use)) && typeof amount === 'number';
    if (!isWhole || (step.amount && !isSteady([step.amount]))) return undefined;
    return {
      of: 'number',
      amount: typeof amount === 'number' && Number.isInteger(amount) ? step.sign * amount : undefined,
    };
  }
  const [only] = changes;
  if (
    !only ||
    changes.length > 1 ||
    only.isContent ||
    !isUnconditional(only) ||
    !isOneOf(subject.types.of(field), COLLECTIONS)
  )
    return undefined;
  const copied = flow.dependencies(valuesOf(only));
  const addsToCopy =
    copied.fields.has(field) &&
    copied.libraryCalls.some(({ node }) => node.kind === 'call' && /^(add|put)$/.test(node.name));
  if (only.action === 'set') return addsToCopy && copied.parameters.size > 0 ? { of: 'size', amount: 1 } : undefined;
  const hasOwnKey = only.key && flow.dependencies([{ node: only.key, frame: only.frame }]).parameters.size > 0;
  const isUnique = /Set$|Map$/.test(subject.types.of(field).name);
  const keyTypes = keysOf(subject, operation).map((key) => subject.types.of(key));
  const hasManyKeys = keyTypes.some((type) => type.decl?.form !== 'enum' && !/^boolean$/i.test(type.name));
  return /^(add|put)$/.test(only.action) &&
    (!isUnique || (hasOwnKey && hasManyKeys)) &&
    !(field.initializer?.kind === 'new' && field.initializer.body)
    ? { of: 'size', amount: 1 }
    : undefined;
}

/** An expression of type `long` for the field's number, or for its size. `needsEntry` says that it is null at first. */
export function numericReading(
  stage: Stage,
  field: Variable,
  of: Growth['of'] = 'number',
): { read: string; needsEntry: boolean } | undefined {
  const { subject } = stage.pair;
  const isField = (site: Site<Expr>, isContent?: boolean) =>
    subject.flow
      .holders(site)
      .some((holder) => holder.field === field && holder.isContent === (isContent ?? holder.isContent));
  const isKeyed = usesOf(stage.pair.first.changes, field).some(({ key }) => key);
  const gives = (site: Site<Expr>): boolean => {
    const { node, frame } = site;
    if (node.kind === 'literal') return node.text.startsWith('0');
    const receiver = node.kind === 'call' && node.receiver ? { node: node.receiver, frame } : undefined;
    if (of === 'size')
      return node.kind === 'call' && node.name === 'size' && receiver !== undefined && isField(receiver, false);
    return node.kind === 'call' && receiver && /^(sum|\w+Value)$/.test(node.name)
      ? isField(receiver)
      : isField(site, isKeyed || undefined);
  };
  const givesElements = (site: Site<Expr>): boolean => {
    const { node, frame } = site;
    const isCopy =
      node.kind === 'new'
        ? /List$/.test(node.type.name) || node.type.name.endsWith(subject.types.of(field).name)
        : node.kind === 'call' && /^(unmodifiable\w+|copyOf)$/.test(node.name);
    const [source] = isCopy && (node.kind === 'new' || node.kind === 'call') ? node.args : [];
    return source ? subject.flow.origins({ node: source, frame }).every(givesElements) : isField(site, false);
  };
  for (const { operation, receiver } of observersOf(subject, stage.scene, [field])) {
    // Reading must not do the first use, which is what the threads are to race for.
    if (operation.changes.length > 0 || mayRefuse(subject, operation)) continue;
    const type = subject.types.of(operation.method);
    const origins = subject.flow.returned(operation.frame).flatMap((site) => subject.flow.origins(site));
    const call = () => stage.scene.call(operation, stage.choices[0], receiver);
    if (of === 'size' && isOneOf(type, COLLECTIONS) && origins.every(givesElements))
      return { read: `${call()}.size()`, needsEntry: false };
    if (!isOneOf(type, NUMBERS) || !origins.every(gives) || origins.every(({ node }) => node.kind === 'literal'))
      continue;
    const needsEntry =
      isKeyed &&
      of === 'number' &&
      !origins.some(
        ({ node }) =>
          node.kind === 'literal' || node.kind === 'index' || (node.kind === 'call' && node.name === 'getOrDefault'),
      );
    if (isOneOf(type, words('byte short int long Byte Short Integer Long'))) return { read: call(), needsEntry };
    return { read: isPrimitive(type) ? `(long) ${call()}` : `${call()}.longValue()`, needsEntry };
  }
  return undefined;
}

export const noLostUpdate: Proof = (pair) => {
  const { first, second, field } = pair;
  const [one, other] = [growthOf(pair, first), growthOf(pair, second)];
  if (!one || one.of !== other?.of || (first !== second && (one.amount === undefined || other.amount === undefined)))
    return [];
  const stage = new Stage(pair, { choices: one.of === 'size' ? DIFFERENT : SAME });
  const reading = numericReading(stage, field, one.of);
  if (!reading) return [];
  const { read } = reading;
  const { statements } = stage.scene;
  if (reading.needsEntry) statements.push(`${stage.calls[0]};`);
  if (one.amount === undefined)
    statements.push(`long start = ${read};`, `${stage.calls[0]};`, `long step = ${read} - start;`);
  const total = (one.amount ?? 0) + (other.amount ?? 0);
  const sum = total === 0 ? '' : ` ${total < 0 ? '-' : '+'} ${Math.abs(total)}`;
  const expected = `before${one.amount === undefined ? ' + 2 * step' : sum}`;
  const test = `${pairName(pair)}${first === second ? 'Loses' : 'Lose'}NoUpdate`;
  return [{ template: NO_LOST_UPDATE.body, values: { test, read, expected, ...stage.snippetStops(stage.lambdas()) } }];
};

/** For an operation that returns a new object: the getter that shows what it took from the field, such as its id. */
export function getterFedBy(subject: Subject, operation: Operation, field: Variable): string | undefined {
  const { flow } = subject;
  const origins = flow.returned(operation.frame).flatMap((site) => flow.origins(site));
  if (origins.some(({ node }) => isNull(node))) return undefined;
  const type = subject.types.of(operation.method);
  const isFed = (sites: Site[]) =>
    flow.dependencies(sites).fields.has(field) &&
    !subject.driftOf(sites).has('clock') &&
    !subject.driftOf(sites).has('chance');
  const isComponent = (component: Variable) =>
    origins.some(({ node, frame }) => {
      const argument =
        node.kind === 'new' && type.decl?.form === 'record'
          ? node.args[type.decl.fields.indexOf(component)]
          : undefined;
      return argument !== undefined && isFed([{ node: argument, frame }]);
    });
  return gettersOf(subject, type).find(
    (getter) =>
      isComponent(getter.field) ||
      usesOf(operation.uses, getter.field).some((use) => use.isOnNewObject && isFed(valuesOf(use))),
  )?.access;
}

/** Ids, sequence numbers and turns. */
export const distinctResults: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const growth = growthOf(pair, first);
  const wraps = usesOf(first.changes, field).some(
    (use) =>
      use.action === 'set' &&
      valuesOf(use).some((value) => find(value.node, 'binary').some(({ operator }) => operator === '%')),
  );
  if (first !== second || (!wraps && (growth?.of !== 'number' || growth.amount === 0))) return [];
  const getter = getterFedBy(subject, first, field);
  const type = subject.types.of(first.method);
  const { fields, libraryCalls } = subject.result(first);
  const returned = subject.flow.returned(first.frame).flatMap((site) => subject.flow.origins(site));
  const flattens =
    libraryCalls.some(
      ({ node }) => node.kind === 'call' && /^(min|max|signum|size|length)$/.test(node.name) && node.args.length > 0,
    ) ||
    returned.some(
      ({ node }) =>
        node.kind === 'literal' || find(node, 'binary').some(({ operator }) => /^(\/|>>+|[<>=!]=?)$/.test(operator)),
    );
  const isNumbered =
    fields.has(field) &&
    !flattens &&
    (isOneOf(type, WHOLE_NUMBERS) || isOneOf(type, NUMBERS) || type.name === 'String');
  if (!getter && !isNumbered) return [];
  const stage = new Stage(pair, { choices: SAME });
  const lambdas = stage.lambdas((_, result) => result + (getter ?? ''));
  return [
    { template: DISTINCT_RESULTS, values: { test: `${nameOf(first)}NeverRepeatsAResult`, ...stage.stops(lambdas) } },
  ];
};

/** For changes that can be repeated without effect, such as storing an entry or raising a maximum. */
export const keepsBoth: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const stores = first.changes.filter((use) => use.field === field && !isLazyChange(subject, first, use));
  const isRepeatable = (use: Use) => {
    const keepsExtreme =
      use.action === 'set' &&
      !stepOf(subject, use) &&
      selfGuards(subject, first, use).some(({ node }) => node.kind === 'binary' && /^[<>]=?$/.test(node.operator));
    const isMinOrMax = valuesOf(use).some(({ node }) => node.kind === 'call' && /^(min|max)$/.test(node.name));
    const setsBits = use.node.kind === 'assign' && use.node.operator === '|=';
    if (keepsExtreme || isMinOrMax || setsBits) return subject.flow.dependencies(valuesOf(use)).parameters.size > 0;
    const isUnique = use.action === 'put' || (use.action === 'add' && /Set$/.test(subject.types.of(field).name));
    const { fields, parameters } = subject.flow.dependencies(valuesOf(use));
    return (
      isUnique &&
      !use.isContent &&
      parameters.size > 0 &&
      subject.driftOf(valuesOf(use)).size === 0 &&
      !fields.has(field) &&
      !(use.node.kind === 'call' && /^(merge|compute)$/.test(use.node.name))
    );
  };
  if (first !== second || stores.length === 0 || !stores.every(isRepeatable)) return [];
  const stage = new Stage(pair, { choices: DIFFERENT });
  const observers = observersOf(subject, stage.scene, [field]).filter(
    ({ operation }) =>
      isPure(subject, operation) &&
      fieldsOf(operation.shared).every((other) => other === field || usesOf(first.changes, other).length === 0) &&
      subject.isRepeatable(operation, false),
  );
  const readings = readingsOf(subject, stage.scene, observers.slice(0, 2), stage.choices);
  if (readings.length === 0) return [];
  return [
    {
      template: KEEPS_BOTH,
      values: {
        test: `${nameOf(first)}LosesNeitherCall`,
        outcome: outcomeOf(readings),
        ...stage.stops(stage.tolerantLambdas()),
      },
    },
  ];
};
