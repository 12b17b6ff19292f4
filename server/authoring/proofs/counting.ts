// Proofs about updates that must each count. They compare with the state before, so they suit static state too.
import { BOTH_ARE_CALLED, DISTINCT_RESULTS, KEEPS_BOTH } from '../../../snippets/proofs';
import { NO_LOST_UPDATE } from '../../../snippets/properties';
import type { Variable } from '../../java/ast';
import { find, isNull } from '../../java/tree';
import { gettersOf, isPure, observersOf, outcomeOf, readingsOf } from '../scene/observation';
import type { Choice } from '../scene/scene';
import { stepOf } from '../subject/estimate';
import type { Site } from '../subject/flow';
import { callbacksOf, createsIfAbsent, isLazyChange, selfGuards } from '../subject/idioms';
import { fieldsOf, usesOf, valuesOf, type Operation, type Use } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { isOneOf, NUMBERS, WHOLE_NUMBERS } from '../subject/types';
import { growthOf, peekedTotal, shownTotal } from './growth';
import { DIFFERENT, nameOf, pairName, SAME, SAME_ENTRY, Stage, type Draft, type Pair, type Proof } from './pair';

export const noLostUpdate: Proof = (pair) => addsUp(pair, shownTotal);

/** For a total that no method shows. */
export const noLostUpdateInside: Proof = (pair) => addsUp(pair, peekedTotal);

function addsUp(pair: Pair, totalOf: typeof shownTotal): Draft[] {
  const { first, second, field } = pair;
  const [one, other] = [growthOf(pair, first), growthOf(pair, second)];
  if (!one || one.of !== other?.of) return [];
  const isKeyed = one.isOfNewEntry || other.isOfNewEntry;
  if (first !== second && (one.amount === undefined || other.amount === undefined || isKeyed)) return [];
  const stage = new Stage(pair, { choices: one.of === 'number' ? SAME : isKeyed ? SAME_ENTRY : DIFFERENT });
  const reading = totalOf(stage, field, one);
  const needsTwoKeys = one.of === 'size' && (isKeyed || /(Set|Map)$/.test(pair.subject.types.of(field).name));
  if (!reading || (needsTwoKeys && !stage.hasDistinctKeys)) return [];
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
}

/** For a call that registers a listener: whether it is kept shows when the listeners are called. */
export const reachesBothListeners: Proof = (pair) => {
  const { subject, host, first, second, field } = pair;
  const notifies = (operation: Operation) =>
    usesOf(operation.shared, field).length > 0 &&
    usesOf(operation.changes, field).length === 0 &&
    callbacksOf(subject, operation).length > 0 &&
    !subject.spawns(operation);
  const notify = first === second ? subject.api(host).find(notifies) : undefined;
  if (!notify) return [];
  return [SAME_ENTRY, DIFFERENT]
    .flatMap((choices) => {
      const stage = new Stage(pair, {
        choices,
        alsoCalls: [notify],
        countsCallbacks: true,
        preparation: { calls: [], warmUp: 0 },
      });
      const call = stage.scene.call(notify, stage.choices[0]);
      const calls = stage.scene.counters.map((counter) => `${counter}.get()`).join(' + ');
      const values = {
        test: `${nameOf(first)}KeepsBothListeners`,
        notify: call,
        calls,
        ...stage.stops(stage.lambdas()),
      };
      return stage.scene.counters.length === 2 ? [{ template: BOTH_ARE_CALLED, values }] : [];
    })
    .slice(0, 1);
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
  const changes = first.changes.filter((use) => use.field === field && !isLazyChange(subject, first, use));
  const isInEntry = createsIfAbsent(subject, first, field) && changes.some(({ isContent }) => isContent);
  const stores = changes.filter(({ isContent }) => isContent || !isInEntry);
  const isRepeatable = (use: Use) => {
    const keepsExtreme =
      use.action === 'set' &&
      !stepOf(subject, use) &&
      selfGuards(subject, first, use).some(({ node }) => node.kind === 'binary' && /^[<>]=?$/.test(node.operator));
    const isMinOrMax = valuesOf(use).some(({ node }) => node.kind === 'call' && /^(min|max)$/.test(node.name));
    const setsBits = use.node.kind === 'assign' && use.node.operator === '|=';
    if (keepsExtreme || isMinOrMax || setsBits) return subject.flow.dependencies(valuesOf(use)).parameters.size > 0;
    const declared = subject.types.of(field);
    const holder = use.isContent ? declared.args.at(-1) : declared;
    const isUnique = use.action === 'put' || (use.action === 'add' && /Set$/.test(holder?.name ?? ''));
    const { fields, parameters } = subject.flow.dependencies(valuesOf(use));
    return (
      isUnique &&
      parameters.size > 0 &&
      subject.driftOf(valuesOf(use)).size === 0 &&
      !fields.has(field) &&
      !(use.node.kind === 'call' && /^(merge|compute)$/.test(use.node.name))
    );
  };
  if (first !== second || stores.length === 0 || !stores.every(isRepeatable)) return [];
  return repeatsBoth(pair, isInEntry ? SAME_ENTRY : DIFFERENT);
};

export function repeatsBoth(pair: Pair, choices: [Choice, Choice]): Draft[] {
  const { subject, first, field } = pair;
  const stage = new Stage(pair, { choices });
  if (usesOf(first.changes, field).some(({ action }) => action === 'put') && !stage.hasDistinctKeys) return [];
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
}
