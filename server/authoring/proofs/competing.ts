// Proofs about calls that must not get in each other's way.
import { NO_RACE, NOT_TAKEN_TWICE, ONE_WINNER, SEES_BEFORE_OR_AFTER } from '../../../snippets/proofs';
import { OWN_ANSWER } from '../../../snippets/properties';
import { gettersOf, isPure, snapshot } from '../scene/observation';
import { hidesRaces } from '../scene/peek';
import { preparations } from '../scene/preparation';
import { Estimate } from '../subject/estimate';
import { answerOnSuccess, isLazyChange, isScratch, mayRefuse, selfGuards } from '../subject/idioms';
import { fieldsOf, usesOf, type Operation } from '../subject/operation';
import { isBoolean, isPrimitive } from '../subject/types';
import { capitalized, DIFFERENT, hasVisibleSteps, nameOf, pairName, SAME, Stage, type Pair, type Proof } from './pair';
import { collisions } from './serialOrder';

/** How to compare two results by content, or undefined when there is no way. */
function viewOf({ subject }: Pair, operation: Operation): ((result: string) => string) | undefined {
  const type = subject.types.of(operation.method);
  if (subject.types.isValue(type) && !type.args.length) return (result) => result;
  if (snapshot(subject, type, '') !== undefined) return (result) => snapshot(subject, type, result) ?? result;
  const getters = gettersOf(subject, type).filter(
    ({ method }) => !method || subject.isRepeatable(subject.operation(method), false),
  );
  const values = (result: string) => getters.slice(0, 4).map(({ access }) => result + access);
  return getters.length === 0
    ? undefined
    : (result) => (getters.length === 1 ? values(result).join() : `Arrays.asList(${values(result).join(', ')})`);
}

/** For calls whose answers follow from their arguments, while the state is only a place to work. */
export const ownAnswer: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const changed = fieldsOf([...first.changes, ...second.changes]);
  const isFunction = (operation: Operation) => {
    const used = [field, ...subject.ancestry(subject.flow.returned(operation.frame)).fields].filter((other) =>
      changed.includes(other),
    );
    const isOwn = (other: typeof field) =>
      usesOf(operation.changes, other).length > 0 && isScratch(subject, operation, other);
    const type = subject.types.of(operation.method);
    // Of an object, only the getters that stay the same are compared.
    return (
      used.every(isOwn) &&
      viewOf(pair, operation) !== undefined &&
      (type.decl?.form === 'class' || subject.isRepeatable(operation, false))
    );
  };
  const hasInput = first.method.parameters.length > 0 || first !== second;
  const isFirstUse = usesOf(first.changes, field).some((use) => isLazyChange(subject, first, use));
  if (!hasInput || isFirstUse || !isFunction(first) || !isFunction(second)) return [];
  const stage = new Stage(pair, { choices: DIFFERENT });
  const [one, other] = stage.tolerantLambdas((operation, result) => viewOf(pair, operation)?.(result) ?? result);
  // A remembered answer can be torn only once there is one.
  const remembers = usesOf(first.changes, field).some((use) => selfGuards(subject, first, use).length > 0);
  const warmUp = remembers ? 'second.call();' : undefined;
  const test =
    first === second ? `${nameOf(first)}GivesEachThreadItsOwnAnswer` : `${pairName(pair)}DoNotDisturbEachOther`;
  return [
    {
      template: OWN_ANSWER.body,
      values: { test, setUp: stage.scene.statements.join('\n'), first: one, second: other, warmUp },
    },
  ];
};

/** For a claim that closes the way behind it. */
export const oneWinner: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const change = usesOf(first.changes, field).find((use) => selfGuards(subject, first, use).length > 0);
  if (first !== second || !change) return [];
  const answer = answerOnSuccess(subject, first, change);
  const refuses =
    !isBoolean(subject.types.of(first.method)) &&
    first.sites.some(
      (site) =>
        site.node.kind === 'throw' &&
        subject.flow
          .guards(site)
          .some((guard) => guard.holds && selfGuards(subject, first, change).some(({ node }) => node === guard.node)),
    );
  if (answer === undefined && !refuses) return [];
  return collisions(pair).flatMap((choices) => {
    const hasNewKeys = choices[0].key !== choices[1].key;
    const [preparation = { calls: [], warmUp: 0 }] = preparations(subject, [first, first], field, hasNewKeys);
    const prepared = preparation.calls
      .reduce((estimate, call) => estimate.apply(call), new Estimate(subject, { amount: 1, hasNewKeys }))
      .passing(preparation.amount ?? 1);
    for (let call = 0; call <= preparation.warmUp; call++) prepared.apply(first);
    if (prepared.allows(change)) return [];
    const stage = new Stage(pair, { choices, preparation, isTight: true });
    const winners =
      answer === undefined
        ? 'results.stream().filter(result -> !(result instanceof Class)).count()'
        : `Collections.frequency(results, ${answer})`;
    return [
      {
        template: ONE_WINNER,
        values: { test: `${nameOf(first)}LetsOnlyOneThreadThrough`, winners, ...stage.stops(stage.tolerantLambdas()) },
      },
    ];
  });
};

/** For a call that takes something out and returns it. */
export const notTakenTwice: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const type = subject.types.of(first.method);
  const takes =
    usesOf(first.changes, field).some(({ action }) => action === 'remove') && subject.result(first).fields.has(field);
  // A cache that drops a bad entry and stores another gives every caller the same one.
  const alsoStores = usesOf(first.changes, field).some(({ action }) => action === 'put');
  const hasDefault = subject.flow
    .returned(first.frame)
    .some((site) => subject.flow.origins(site).some(({ node }) => node.kind === 'literal' && node.type !== 'null'));
  if (
    first !== second ||
    !takes ||
    alsoStores ||
    hasDefault ||
    isPrimitive(type) ||
    isBoolean(type) ||
    type.decl?.form === 'enum' ||
    type.name === 'Optional'
  )
    return [];
  const stage = new Stage(pair, { choices: SAME, isTight: true });
  const isNothing = mayRefuse(subject, first)
    ? 'results.get(0) == null || results.get(0) instanceof Class'
    : 'results.get(0) == null';
  const values = {
    test: `${nameOf(first)}HandsOutEachItemOnce`,
    isShared: `${isNothing} || results.get(0) != results.get(1)`,
  };
  return [{ template: NOT_TAKEN_TWICE, values: { ...values, ...stage.stops(stage.tolerantLambdas()) } }];
};

/** For a reader beside a writer. */
export const seesBeforeOrAfter: Proof = (pair) => {
  const { subject, first, second } = pair;
  const type = subject.types.of(second.method);
  const isPlainValue = subject.types.isValue(type) && snapshot(subject, type, '§') === '§';
  const shared = fieldsOf(first.changes).filter((field) => usesOf(second.shared, field).length > 0);
  const isWhole = shared.length === 1 || first.locks.length > 0;
  if (
    second.changes.length > 0 ||
    !isPure(subject, second) ||
    !isPlainValue ||
    !isWhole ||
    hasVisibleSteps(pair) ||
    !subject.isRepeatable(second, false)
  )
    return [];
  const stage = new Stage(pair, { choices: SAME });
  const stops = stage.stops(stage.tolerantLambdas());
  const test = `${nameOf(second)}SeesAllOrNothingOf${capitalized(nameOf(first))}`;
  return [
    {
      template: SEES_BEFORE_OR_AFTER,
      values: { test, ...stops, tasks: `${stops.tasks}\nObject before = ${stops.second}.call();` },
    },
  ];
};

/** The last resort, which holds for any pair. */
export const noRace: Proof = (pair) => {
  const [choices = SAME] = collisions(pair);
  const stage = new Stage(pair, { choices });
  const test = `${pairName(pair)}${pair.first === pair.second ? 'IsSafeOnTwoThreads' : 'AreSafeAtOnce'}`;
  const caveat = hasVisibleSteps(pair)
    ? 'One call may rightly see the other half done. This fails if a call throws or hangs.'
    : hidesRaces(pair.subject, pair.field)
      ? `TODO Assert what the two calls should leave in ${pair.field.name}. So far this fails only if one throws or hangs.`
      : undefined;
  return [{ template: NO_RACE, values: { test, caveat, ...stage.stops(stage.tolerantLambdas()) } }];
};
