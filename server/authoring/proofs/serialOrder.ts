// The general proof, for state that a test can have anew: two calls at once must end like one of their serial orders.
import { SERIAL_ORDER } from '../../../snippets/properties';
import type { Variable } from '../../java/ast';
import { has } from '../../java/tree';
import { isPure, observersOf, outcomeOf, readingsOf, snapshot, type Reading } from '../scene/observation';
import { hidesRaces, peekedReading } from '../scene/peek';
import { preparations } from '../scene/preparation';
import { isComparedWithState, isInnerKey, keysOf } from '../scene/roles';
import type { Choice } from '../scene/scene';
import { Estimate, stepOf } from '../subject/estimate';
import { callbacksOf, isLazyChange, mayRefuse, selfGuards } from '../subject/idioms';
import { fieldsOf, usesOf, valuesOf, type Operation } from '../subject/operation';
import { COLLECTIONS, isBoolean, isOneOf } from '../subject/types';
import { getterFedBy } from './counting';
import { capitalized, hasFreshState, hasVisibleSteps, nameOf, pairName, Stage, type Pair, type Proof } from './pair';

/** The tests of state that stand between the calls and their changes, apart from lookups by key and first use. */
function limitsOf({ subject, first, second }: Pair) {
  return [first, second].flatMap((operation) =>
    operation.changes
      .filter((use) => !isLazyChange(subject, operation, use))
      .flatMap((use) => selfGuards(subject, operation, use)),
  );
}

/** The arguments with which the two calls get in each other's way. */
export function collisions(pair: Pair): [Choice, Choice][] {
  const { subject, first, second, field } = pair;
  const changes = usesOf([...first.changes, ...second.changes], field);
  // Where no limit has to be met, unequal amounts tell more: losing one of two equal ones leaves a mean as it was.
  const amount = changes.some((use) => stepOf(subject, use)) && limitsOf(pair).length > 0 ? 1 : undefined;
  // Two fields that remember the last caller may each be made safe on its own, and then rightly disagree.
  const remembered = first.changes.filter(
    (use) =>
      use.action === 'set' &&
      selfGuards(subject, first, use).length === 0 &&
      subject.flow.dependencies(valuesOf(use)).parameters.size > 0 &&
      !stepOf(subject, use),
  );
  const payload =
    fieldsOf(remembered).length > 1 && first.locks.length === 0 && !subject.result(first).fields.has(field) ? 0 : 1;
  const sameKey: [Choice, Choice] = [{ amount }, { amount, payload }];
  const newKeys: [Choice, Choice] = [{ amount }, { amount, payload, key: 1 }];
  const keys = keysOf(subject, first);
  if (first !== second)
    return [opposedAmounts(pair) ?? (second.changes.length > 0 ? sameKey : [{ amount }, { amount }])];
  if (first.method.parameters.some((one) => isComparedWithState(subject, first, one)))
    return [[{ amount }, { amount }]];
  if (keys.length === 0) return [sameKey];
  if (keys.some((key) => isInnerKey(subject, first, key)))
    return [[{ amount }, { amount, payload, innerKey: 1 }], sameKey];
  const isKeyed = usesOf(first.shared, field).some(({ key }) => key);
  const looksUp =
    first.shared.some(({ key, action }) => key && action !== 'add' && action !== 'put') ||
    keys.some((key) => subject.types.of(key).decl === field.owner);
  const hasLimit = limitsOf(pair).some(
    (guard) =>
      keys.every((key) => !subject.flow.dependencies([guard]).parameters.has(key)) ||
      subject.flow.dependencies([guard]).libraryCalls.some(({ node }) => node.kind === 'call' && node.name === 'size'),
  );
  const isOnKey =
    keys.some((key) => subject.types.of(key).decl === field.owner) ||
    subject.sources.lineage(pair.host).every((type) => type !== field.owner);
  if (!looksUp && !isOnKey) return [newKeys];
  return hasLimit || (!isKeyed && !isOnKey) ? [newKeys, sameKey] : [sameKey];
}

/** Numbers that each of two different calls accepts alone, but not after the other: a lower and an upper bound, say. */
function opposedAmounts({ subject, first, second }: Pair): [Choice, Choice] | undefined {
  const goes = (estimate: Estimate, operation: Operation) => operation.changes.every((use) => estimate.allows(use));
  const start = new Estimate(subject);
  for (const one of [1, 2, 0]) {
    for (const other of [1, 2, 0]) {
      const isOpen = goes(start.passing(one), first) && goes(start.passing(other), second);
      const isClosed =
        !goes(start.passing(one).apply(first).passing(other), second) &&
        !goes(start.passing(other).apply(second).passing(one), first);
      if (isOpen && isClosed) return [{ amount: one }, { amount: other, payload: 1 }];
    }
  }
  return undefined;
}

/**
 * The fields whose values must fit together. Where different calls change several fields with no lock, making each
 * field safe on its own is a fair fix, so only one is judged.
 */
function judgedFields({ first, second, field, isSuspected }: Pair): Variable[] {
  const changed = fieldsOf([...first.changes, ...second.changes]);
  const common = (operation: Operation, other: Operation) =>
    fieldsOf(operation.changes).filter((one) => usesOf(other.shared, one).length > 0);
  const isSpread = common(first, second).length > 1 || common(second, first).length > 1;
  const isEachSafe =
    !isSuspected && changed.every((one) => has(one, 'volatile') || /^Atomic/.test(one.type?.name ?? ''));
  return first === second || !isSpread || isEachSafe || first.locks.length + second.locks.length > 0
    ? changed
    : [field];
}

export const serialOrder: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  if (!hasFreshState(pair) || hasVisibleSteps(pair) || subject.spawns(first) || subject.spawns(second)) return [];
  const countsCallbacks = [first, second].some((operation) => callbacksOf(subject, operation).length > 0);
  const answersByLimit = isBoolean(subject.types.of(first.method)) && subject.result(first).fields.has(field);
  const isTight = limitsOf(pair).length > 0 || answersByLimit || opposedAmounts(pair) !== undefined;
  const ways = collisions(pair);
  const drafts = ways.flatMap((choices) => {
    const hasNewKeys = choices[0].key !== choices[1].key || choices[1].innerKey !== undefined;
    const starts = preparations(subject, [first, second], field, hasNewKeys).slice(0, first === second ? 2 : 1);
    return starts.flatMap((preparation) => {
      // At its limit, a set-up call that runs the call under test itself would leave that nothing to do.
      const isForestalled = preparation.calls.some(
        (call) => call !== first && call.changes.some(({ frame }) => frame.method === first.method),
      );
      const stage = new Stage(pair, { choices, preparation, isTight: isTight && !isForestalled, countsCallbacks });
      const described = describe(stage);
      const keys = ways.length > 1 ? (hasNewKeys ? 'ForTwoKeys' : 'ForOneKey') : '';
      const last = preparation.calls.at(-1);
      const start = starts.length > 1 && last ? `After${capitalized(nameOf(last))}` : '';
      const test = `${pairName(pair)}${first === second ? 'IsAtomic' : 'AreAtomic'}${keys}${start}`;
      return described ? [{ ...described, template: SERIAL_ORDER.body, values: { test, ...described.values } }] : [];
    });
  });
  return drafts.slice(0, 3);
};

function describe(stage: Stage) {
  const { pair, scene } = stage;
  const { subject, first, second, field } = pair;
  const judged = judgedFields(pair);
  const changed = fieldsOf([...first.changes, ...second.changes]);
  const isJudged = (operation: Operation) =>
    changed.every((one) => judged.includes(one) || !subject.result(operation).fields.has(one));

  const view = (operation: Operation, result: string) => {
    const type = scene.resultType(operation);
    if (
      type.name === 'Optional' &&
      !type.decl &&
      !(subject.types.isValue(type) && subject.isRepeatable(operation, true))
    )
      return `${result}.orElse(null)`;
    if (type.dimensions === 1 && subject.isRepeatable(operation, true))
      return snapshot(subject, type, result) ?? result;
    return subject.types.isValue(type) ? result : result + (getterFedBy(subject, operation, field) ?? '');
  };
  const isShown = (operation: Operation) => {
    const type = scene.resultType(operation);
    const isViewed = view(operation, '§') !== '§' && type.name !== 'Optional';
    return (
      type.name === 'void' ||
      (isJudged(operation) && (isViewed || (subject.types.isValue(type) && subject.isRepeatable(operation, true))))
    );
  };
  const results: Reading[] =
    isShown(first) && isShown(second)
      ? [{ label: 'results', expression: 'results' }]
      : [first, second].map((operation, index) => ({
          label: first === second ? (index === 0 ? 'first' : 'second') : nameOf(operation),
          expression: isShown(operation) ? `results.get(${index})` : `kindOf(results.get(${index}))`,
        }));
  const resultType = scene.resultType(first);
  if (
    first === second &&
    !subject.types.isValue(resultType) &&
    !isShown(first) &&
    !isOneOf(resultType, COLLECTIONS) &&
    resultType.dimensions === 0
  ) {
    results.push({ label: 'same', expression: '(results.get(0) == results.get(1))' });
  }

  const observers = observersOf(subject, scene, judged).filter(
    ({ operation }) => isJudged(operation) && subject.isRepeatable(operation, true),
  );
  const pure = observers
    .filter(({ operation }) => isPure(subject, operation))
    .sort(
      (a, b) =>
        Number(usesOf(b.operation.shared, field).length > 0) - Number(usesOf(a.operation.shared, field).length > 0),
    );
  const readings = readingsOf(subject, scene, pure.slice(0, 4), stage.choices);
  // Without a getter that shows much, what later calls return tells the state.
  const showsField = pure.some(
    ({ operation }) =>
      usesOf(operation.shared, field).length > 0 &&
      (!isBoolean(subject.types.of(operation.method)) || operation.method.parameters.length > 0),
  );
  const probes = observers.filter(
    ({ operation }) => !isPure(subject, operation) && usesOf(operation.shared, field).length > 0,
  );
  const probe = probes.find(({ operation }) => operation !== first) ?? probes[0];
  const probed = showsField || !probe ? [] : readingsOf(subject, scene, [probe], stage.choices);
  if (probed.length === 1 && probe?.operation !== first) probed.push(...probed);
  const isHidden = !showsField && probed.length === 0;
  const prying = [...probed, ...(isHidden && hidesRaces(subject, field) ? peekedReading(scene, field) : [])];
  const state = [...readings, ...scene.counters.map((counter) => ({ label: counter, expression: counter })), ...prying];

  const givesResult = (operation: Operation) =>
    scene.resultType(operation).name !== 'void' || mayRefuse(subject, operation);
  const mayThrow = [first, second].some(({ changes }) => changes.some(({ action }) => action === 'remove'));
  if (state.length === 0 && !givesResult(first) && !givesResult(second) && !mayThrow) return undefined;
  const values = { ...stage.stops(stage.lambdas(view)), outcome: outcomeOf([...results, ...state]) };
  return { values, pryingReadings: prying.length };
}
