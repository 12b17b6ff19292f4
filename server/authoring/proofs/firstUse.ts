// Proofs about state that is made on first use: lazy fields, and maps that create what they lack.
import { NEVER_NULL, NOTHING_HALF_BUILT, RUNS_ONCE, SAME_VALUE } from '../../../snippets/proofs';
import { SINGLETON } from '../../../snippets/properties';
import { has, isNull } from '../../java/tree';
import { isPure, observersOf, snapshot } from '../scene/observation';
import { hidesRaces, peekAt, peekAtEntry } from '../scene/peek';
import { keysOf } from '../scene/roles';
import type { Choice } from '../scene/scene';
import { stepOf } from '../subject/estimate';
import { isInLoop, type Site } from '../subject/flow';
import { callbacksOf, createsIfAbsent, lazyChanges, mayRefuse, returnedHolders, selfGuards } from '../subject/idioms';
import { fieldsOf, usesOf, valuesOf, type Operation, type Use } from '../subject/operation';
import { COLLECTIONS, isBoolean, isContainer, isImmutable, isOneOf, isPrimitive } from '../subject/types';
import { peekedTotal, shownTotal } from './growth';
import { capitalized, nameOf, SAME, SAME_KEY, Stage, type Draft, type Pair, type Proof } from './pair';

/** The first-use changes of a call that is paired with itself, when they concern the pair's field. */
function firstUseOf({ subject, first, second, field }: Pair): Use[] {
  const changes = first === second ? lazyChanges(subject, first) : [];
  return usesOf(changes, field).length > 0 ? changes : [];
}

/** The changes that follow the one which tells other threads that the work is done. */
function lateChanges(pair: Pair): Use[] {
  const { subject, first } = pair;
  const changes = firstUseOf(pair);
  const tested = subject.flow.dependencies(changes.flatMap((use) => selfGuards(subject, first, use))).fields;
  const announcement = changes.findIndex(({ field }) => tested.has(field));
  return announcement < 0 ? [] : changes.slice(announcement + 1);
}

/** A view of a result that looks inside an `Optional`, which is a new object each time. */
const contentOf =
  ({ scene }: Stage) =>
  (operation: Operation, result: string) =>
    scene.resultType(operation).name === 'Optional' ? `${result}.orElse(null)` : result;

function sameResult(stage: Stage, lambdas: [string, string], test: string, byIdentity: boolean): Draft {
  return byIdentity
    ? { template: SINGLETON.body, values: { test, ...stage.snippetStops(lambdas) } }
    : { template: SAME_VALUE, values: { test, ...stage.stops(lambdas) } };
}

export const sameInstance: Proof = (pair) => {
  const { subject, first } = pair;
  const made = fieldsOf(firstUseOf(pair).filter(({ action }) => action === 'set'));
  const type = subject.types.of(first.method);
  const isTheField = ({ field, isContent }: ReturnType<typeof returnedHolders>[number]) =>
    made.includes(field) && isContent === /Reference$/.test(subject.types.of(field).name);
  if (isPrimitive(type) || !returnedHolders(subject, first).some(isTheField)) return [];
  const stage = new Stage(pair, { choices: SAME });
  // Making an immutable value twice may be meant, unless the linter thinks otherwise.
  const byIdentity = pair.isSuspected || !isImmutable(type);
  const test = `${nameOf(first)}GivesEveryThreadTheSame${byIdentity ? 'Instance' : 'Value'}`;
  return [
    sameResult(stage, stage.lambdas(contentOf(stage)), test, byIdentity),
    ...(lateChanges(pair).length > 0 ? nothingHalfBuilt(pair) : []),
  ];
};

/** For a volatile field whose object no method returns. Making it twice is no data race, and changes no answer. */
export const sameInstanceInside: Proof = (pair) => {
  const { subject, first, isSuspected } = pair;
  const isObject = ({ field }: Use) => {
    const type = subject.types.of(field);
    return !isPrimitive(type) && !/Boolean|Integer|Long/.test(type.name) && type.decl?.form !== 'enum';
  };
  const isMade = (use: Use) =>
    valuesOf(use)
      .flatMap((value) => subject.flow.origins(value))
      .some(({ node }) => /^(new|call)/.test(node.kind));
  const isCheckedTwice = (use: Use) => first.locks.length > 0 && selfGuards(subject, first, use).length > 1;
  const made = firstUseOf(pair).find(
    (use) => use.action === 'set' && isObject(use) && isMade(use) && !isCheckedTwice(use),
  )?.field;
  if (!made || !isSuspected || !hidesRaces(subject, pair.field) || mayRefuse(subject, first)) return [];
  const stage = new Stage(pair, { choices: SAME });
  const value = peekAt(stage.scene, made);
  if (!value) return [];
  stage.scene.statements.push(
    '// No method returns the object. A fix may remove the field, and resultOf allows for that.',
  );
  const lambda = (call: string) => `() -> {\n    ${call};\n    return resultOf(() -> ${value});\n}`;
  const test = `${nameOf(first)}Makes${capitalized(made.name)}Once`;
  return [
    sameResult(stage, [lambda(stage.calls[0]), lambda(stage.calls[1])], test, true),
    ...(lateChanges(pair).length > 0 ? nothingHalfBuilt(pair) : []),
  ];
};

export const nothingHalfBuilt: Proof = (pair) => {
  const { subject, first } = pair;
  if (firstUseOf(pair).length === 0 || !isPure(subject, first)) return [];
  const type = subject.types.of(first.method);
  const late = fieldsOf(lateChanges(pair));
  const readsLateField = (operation: Operation) =>
    isPure(subject, operation) &&
    operation !== first &&
    late.some((field) => usesOf(operation.shared, field).length > 0) &&
    isSteady(operation) &&
    snapshot(subject, subject.types.of(operation.method), '') !== undefined;
  const isSteady = (operation: Operation) =>
    !subject.driftOf(subject.flow.returned(operation.frame)).has('clock') &&
    !subject.driftOf(subject.flow.returned(operation.frame)).has('chance');
  const readers = type.decl ? subject.api(type.decl).filter(readsLateField).slice(0, 3) : [];
  const exposed = late.filter(
    (field) =>
      field.owner === type.decl &&
      !has(field, 'static') &&
      subject.sources.isVisible(field) &&
      subject.types.isValue(subject.types.of(field)) &&
      readers.length === 0,
  );
  if (readers.length + exposed.length === 0 && (snapshot(subject, type, '') === undefined || !isSteady(first)))
    return [];
  const stage = new Stage(pair, { choices: SAME, alsoCalls: readers });
  const view = (_: Operation, result: string) => {
    const readings = readers.map((reader) => {
      const call = stage.scene.call(reader, {}, { type, expression: result });
      return snapshot(subject, subject.types.of(reader.method), call) ?? call;
    });
    readings.push(...exposed.map(({ name }) => `${result}.${name}`));
    return readings.length > 1
      ? `Arrays.asList(${readings.join(', ')})`
      : (readings[0] ?? snapshot(subject, type, result) ?? result);
  };
  const values = { test: `${nameOf(first)}NeverSeesHalfBuiltState`, ...stage.stops(stage.tolerantLambdas(view)) };
  return [{ template: NOTHING_HALF_BUILT, values }];
};

/** For a set-up that returns nothing to tell apart, but counts how often it ran, or calls back. */
export const runsOnce: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const isMemo =
    first === second && createsIfAbsent(subject, first, field) && subject.types.isValue(subject.types.of(first.method));
  const isOnMiss = (use: Use) =>
    !subject.stateAfter([first]).allows(use) &&
    !subject.ancestry(subject.flow.returned(first.frame)).fields.has(use.field);
  const once = isMemo ? first.changes.filter(isOnMiss) : firstUseOf(pair);
  for (const counted of fieldsOf(once)) {
    const uses = usesOf(first.changes, counted);
    const isStep = (use: Use) => stepOf(subject, use)?.sign === 1 && !stepOf(subject, use)?.amount;
    const isAppend = (use: Use) =>
      use.action === 'add' && !use.isContent && !subject.types.of(counted).name.endsWith('Set');
    const of = uses.every(isStep)
      ? 'number'
      : uses.every(isAppend) && isContainer(subject.types.of(counted))
        ? 'size'
        : undefined;
    const isRepeated = (use: Use) => !once.includes(use) || isInLoop(use);
    if (!of || uses.some(isRepeated)) continue;
    const stage = new Stage(pair, { choices: SAME });
    const growth = { of, amount: uses.length } as const;
    const drafts = happensOnce(
      stage,
      (shownTotal(stage, counted, growth) ?? peekedTotal(stage, counted, growth))?.read,
      uses.length,
    );
    if (drafts.length > 0) return drafts;
  }
  return once.length > 0 ? callsBackOnce(pair) : [];
};

/** For a call that does something unless it finds that it was done for the same key. */
export const actsOncePerKey: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  const isKeyed = (use: Use) =>
    selfGuards(subject, first, use).some((guard) => subject.flow.dependencies([guard]).parameters.size > 0);
  const [mark, ...others] = usesOf(first.changes, field);
  if (first !== second || !mark || others.length > 0 || !isKeyed(mark) || !isFirstTimeOnly(pair, mark)) return [];
  const calledBack = callsBackOnce(pair);
  if (calledBack.length > 0 || mark.action !== 'add' || subject.types.of(field).name.endsWith('Set')) return calledBack;
  const stage = new Stage(pair, { choices: SAME, isTight: true });
  const growth = { of: 'size', amount: 1 } as const;
  return happensOnce(stage, (shownTotal(stage, field, growth) ?? peekedTotal(stage, field, growth))?.read);
};

function isFirstTimeOnly({ subject, first }: Pair, site: Site): boolean {
  return !isInLoop(site) && !subject.stateAfter([first]).allows(site);
}

function callsBackOnce(pair: Pair): Draft[] {
  const [callback, ...others] = callbacksOf(pair.subject, pair.first);
  if (!callback || others.length > 0 || !isFirstTimeOnly(pair, callback)) return [];
  const stage = new Stage(pair, { choices: SAME, countsCallbacks: true, isTight: true });
  return stage.scene.counters.length === 1 ? happensOnce(stage, `${stage.scene.counters[0]}.get()`) : [];
}

function happensOnce(stage: Stage, read: string | undefined, most = 1): Draft[] {
  if (!read) return [];
  const lambdas = stage.tolerantLambdas();
  stage.scene.statements.push(`long before = ${read};`);
  const test = `${nameOf(stage.pair.first)}DoesItsWorkOnce`;
  return [{ template: RUNS_ONCE, values: { test, read, most: String(most), ...stage.stops(lambdas) } }];
}

export const neverNull: Proof = (pair) => {
  const { subject, field } = pair;
  const isGetter = (operation: Operation) =>
    usesOf(lazyChanges(subject, operation), field).length > 0 &&
    returnedHolders(subject, operation).some((holder) => holder.field === field && !holder.isContent);
  const isReset = (operation: Operation) => usesOf(operation.changes, field).every(({ values }) => isNull(values[0]));
  const [first, second] = isGetter(pair.first) ? [pair.first, pair.second] : [pair.second, pair.first];
  if (first === second || !isGetter(first) || usesOf(second.changes, field).length === 0 || !isReset(second)) return [];
  const stage = new Stage({ ...pair, first, second }, { choices: SAME, preparation: { calls: [], warmUp: 0 } });
  return [
    {
      template: NEVER_NULL,
      values: {
        test: `${nameOf(first)}IsNeverNullDuring${capitalized(nameOf(second))}`,
        ...stage.stops(stage.tolerantLambdas(contentOf(stage))),
      },
    },
  ];
};

/** Whether the result is a value that follows from the key and its entry alone. */
function isMadeFromEntry({ subject, first, field }: Pair): boolean {
  const { fields, parameters, libraryCalls } = subject.result(first);
  const type = subject.types.of(first.method);
  const returned = subject.flow.returned(first.frame);
  return (
    returned.length === 1 &&
    isImmutable(type) &&
    !isBoolean(type) &&
    returned.every((site) => subject.flow.origins(site).every(({ node }) => node.kind === 'binary')) &&
    libraryCalls.every(({ node }) => node.kind === 'call' && node.name === 'get') &&
    fields.has(field) &&
    [...fields].every((other) => other === field || !subject.isMutable(other)) &&
    [...parameters].every((parameter) => keysOf(subject, first).includes(parameter)) &&
    first.changes.every(({ isContent }) => !isContent) &&
    !mayRefuse(subject, first)
  );
}

/** Two threads that ask for one key must end up with one value. */
export const onePerKey: Proof = (pair) => {
  const { subject, first, second, field } = pair;
  if (first !== second || !createsIfAbsent(subject, first, field)) return [];
  const looksUp = (operation: Operation) =>
    subject.flow
      .unwrapped(operation.frame)
      .some((site) => subject.flow.holders(site).some((holder) => holder.field === field && holder.isContent));
  const stage = new Stage(pair, { choices: SAME_KEY });
  const test = `${nameOf(first)}KeepsOneValuePerKey`;
  const byIdentity = (operation: Operation) => {
    const type = stage.scene.resultType(operation);
    // Equal texts would hide the second creation, and a concurrent map has no data race to show it.
    const isText =
      pair.isSuspected &&
      /^(String|Big\w+)$/.test(type.name) &&
      subject.sources.fileOf(field).safety.of(field) !== 'unsafe';
    return isText || isOneOf(type, COLLECTIONS) || !subject.types.isValue(type);
  };
  // What `putIfAbsent` returns is the earlier value, which rightly differs between the threads.
  const givesNull = subject.flow
    .returned(first.frame)
    .some((site) => subject.flow.origins(site).some(({ node }) => isNull(node)));
  if (looksUp(first) && !givesNull && !mayRefuse(subject, first))
    return [sameResult(stage, stage.lambdas(contentOf(stage)), test, byIdentity(first))];

  if (isMadeFromEntry(pair)) return [sameResult(stage, stage.lambdas(), test, false)];

  const isOnlyCreation = fieldsOf(first.changes).length === 1 && first.changes.every((use) => !use.isContent);
  const lookup = observersOf(subject, stage.scene, [field]).find(
    ({ operation, receiver }) => !receiver && isPure(subject, operation) && looksUp(operation),
  )?.operation;
  if (!isOnlyCreation || isBoolean(subject.types.of(first.method)) || mayRefuse(subject, first)) return [];
  const entry = (choice: Choice) =>
    lookup
      ? contentOf(stage)(lookup, stage.scene.call(lookup, { receiver: choice.receiver }))
      : peekAtEntry(stage.scene, field, first, choice);
  const held = subject.types.of(field).args.at(-1);
  const canPeek = hidesRaces(subject, field) && held && !isBoolean(held) && callbacksOf(subject, first).length === 0;
  if ((!lookup && !canPeek) || !entry(stage.choices[0])) return [];
  const thenLookUp = (index: 0 | 1) =>
    `() -> {\n    ${stage.calls[index]};\n    return ${entry(stage.choices[index])};\n}`;
  return [sameResult(stage, [thenLookUp(0), thenLookUp(1)], test, !lookup || byIdentity(lookup))];
};
