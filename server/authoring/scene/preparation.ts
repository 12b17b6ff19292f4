// The calls that bring new objects to where the calls under test have something to fight over.
import type { Variable } from '../../java/ast';
import { has } from '../../java/tree';
import { Estimate, stepOf } from '../subject/estimate';
import { framesOf, type Guard, type Site } from '../subject/flow';
import { mayRefuse, selfGuards } from '../subject/idioms';
import { fieldsOf, usesOf, type Operation, type Use } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { isPrimitive, spell } from '../subject/types';
import { makerOf, settersFor } from './makers';
import { keysOf } from './roles';
import type { Choice, Scene } from './scene';

export interface Preparation {
  /** Each is called once, or once for each key. */
  calls: Operation[];
  /** How often the first operation is called beforehand, so that one more call reaches its limit. */
  warmUp: number;
  /** An amount that reaches the limit in one call, in place of a warm-up. */
  amount?: number;
}

const FARTHEST_LIMIT = 10_000;
/** In nodes. */
const LARGE_OPERATION = 300;
const MOST_GOALS = 8;

/** The calls after which the operations can get to these places: one way or two. */
export function startingPoints(subject: Subject, operations: Operation[], goals: Site[]): Operation[][] {
  const basics = [...new Set(operations.flatMap((operation) => prerequisites(subject, operation, operations)))];
  const ways = goals.slice(0, MOST_GOALS).flatMap((goal) => {
    if (subject.stateAfter(basics).allows(goal)) return [basics];
    const tested = subject.flow.dependencies(subject.flow.guards(goal)).fields;
    const isOwn = (writer: Operation) => writer.frame === framesOf(goal.frame).at(-1);
    const candidates = [...new Set([...tested].flatMap((field) => writersOf(subject, field)))].filter(
      (writer) => !isOwn(writer),
    );
    const chains = [
      ...candidates.map((one) => [one]),
      ...candidates.slice(0, 6).flatMap((one) => candidates.slice(0, 6).map((other) => [one, other])),
    ];
    const chain = chains.find((calls) => subject.stateAfter([...basics, ...calls]).allows(goal));
    return chain ? [[...basics, ...chain]] : [];
  });
  const distinct = new Map(
    (ways.length > 0 ? ways : [basics]).map((calls) => [calls.map(({ method }) => method.start).join(), calls]),
  );
  return [...distinct.values()].slice(0, 2);
}

/** The starting points, each brought to the limit that a call beside itself would otherwise stay far from. */
export function preparations(
  subject: Subject,
  [first, second]: [Operation, Operation],
  field: Variable,
  hasNewKeys: boolean,
): Preparation[] {
  return startingPoints(subject, [first, second], usesOf(first.changes, field)).map((calls) => ({
    calls,
    warmUp: 0,
    ...(first === second ? approachLimit(subject, first, usesOf(first.changes, field), calls, hasNewKeys) : {}),
  }));
}

function approachLimit(
  subject: Subject,
  operation: Operation,
  changes: Use[],
  calls: Operation[],
  hasNewKeys: boolean,
): Partial<Preparation> {
  const start = (amount: number) =>
    calls.reduce((estimate, call) => estimate.apply(call), new Estimate(subject, { amount, hasNewKeys }));
  const estimate = start(1);
  const isLimit = (guard: Guard) => estimate.evaluate(guard) !== undefined;
  const open = changes.filter(
    (change) => selfGuards(subject, operation, change).some(isLimit) && estimate.allows(change),
  );
  if (open.length === 0) return {};
  const farthest = operation.sites.length > LARGE_OPERATION ? FARTHEST_LIMIT / 100 : FARTHEST_LIMIT;
  let allowed = 1;
  for (let before = estimate.toString(); allowed <= farthest; allowed++, before = estimate.toString()) {
    if (estimate.apply(operation).toString() === before) return {};
    if (!open.every((change) => estimate.allows(change))) break;
  }
  if (allowed === 1 || allowed > farthest) return {};
  const atOnce = start(allowed);
  const fitsOnce =
    open.every((change) => atOnce.allows(change)) &&
    atOnce.apply(operation) &&
    !open.every((change) => atOnce.allows(change));
  return fitsOnce ? { amount: allowed } : { warmUp: allowed - 1 };
}

/** Setters for references that would be null, and calls that fill collections which would be empty. */
function prerequisites(subject: Subject, operation: Operation, underTest: Operation[]): Operation[] {
  const estimate = new Estimate(subject);
  return fieldsOf(operation.shared).flatMap((field) => {
    const uses = usesOf(operation.shared, field);
    const read = uses.find(({ node }) => subject.flow.fieldAt(node) === field);
    if (!read || isPrimitive(subject.types.of(field))) return [];
    const supplies = (use: Use) =>
      !use.isContent && /^(add|put)$/.test(use.action) && stepOf(subject, use)?.sign !== -1;
    const assigns = (use: Use) =>
      use.action === 'set' && estimate.evaluate({ node: use.values.at(-1) ?? use.node, frame: use.frame }) !== null;
    const initial = estimate.evaluate(read);
    const wanted =
      initial === null || (initial === undefined && subject.isInjected(field))
        ? assigns
        : initial === 0 || (initial === undefined && uses.some(({ action, key }) => action === 'remove' && key))
          ? supplies
          : undefined;
    if (!wanted || uses.some(wanted)) return [];
    // Beside the call that fills it, a lookup is most at risk while there is nothing yet. A loop needs something to walk.
    const isFilledAlongside = underTest.some((other) => usesOf(other.changes, field).some(wanted));
    const isLookup = uses.some(({ key }) => key) || uses.every(({ action }) => action === 'read');
    if (isFilledAlongside && isLookup && !operation.sites.some(({ node }) => node.kind === 'loop')) return [];
    return writersOf(subject, field)
      .filter((writer) => writer !== operation && usesOf(writer.changes, field).some(wanted))
      .slice(0, 1);
  });
}

/** Short sequences of the calls that change what the operations use, for when the usual set-up is not enough. */
export function setUpsFor(subject: Subject, operations: Operation[]): Operation[][] {
  const fields = fieldsOf(operations.flatMap(({ shared }) => shared));
  const writers = [...new Set(fields.flatMap((field) => writersOf(subject, field)))].slice(0, 5);
  const longer = (sequences: Operation[][]) => sequences.flatMap((calls) => writers.map((call) => [...calls, call]));
  const [singles, pairs] = [longer([[]]), longer(longer([[]]))];
  return [
    ...singles,
    ...pairs,
    ...longer(pairs)
      .filter((calls) => new Set(calls).size === 3)
      .slice(0, 24),
  ];
}

/** `calls`, after those of `setUp`. */
export const after = (setUp: Operation[] = [], calls: Operation[]) => [
  ...setUp,
  ...calls.filter((call) => !setUp.includes(call)),
];

/** The simplest first. */
function writersOf(subject: Subject, field: Variable): Operation[] {
  const owners = new Set([field.owner, ...subject.sources.main.unit.types]);
  return [...owners]
    .flatMap((owner) => subject.api(owner))
    .filter((operation) => usesOf(operation.changes, field).length > 0 && !subject.spawns(operation))
    .sort((a, b) => a.sites.length - b.sites.length);
}

/** Adds the preparation to the scene. `choices` are those of the calls under test. */
export function prepare(subject: Subject, scene: Scene, { calls, warmUp }: Preparation, choices: Choice[]): void {
  const { operations } = scene.staging;
  injectDependencies(subject, scene, calls);
  const keyCount = Math.max(...operations.map((operation) => keysOf(subject, operation).length));
  const keys = [
    ...new Set(
      choices.flatMap(({ key = 0 }) => Array.from({ length: Math.max(keyCount, 1) }, (_, slot) => key + slot)),
    ),
  ];
  const isDoneByScene = ({ method }: Operation) => {
    const maker = makerOf(subject, method.owner);
    return (
      maker?.way === 'constructor' &&
      maker.parameters.length === 0 &&
      settersFor(subject, method.owner, operations).includes(method)
    );
  };
  for (const call of calls.filter((one) => !isDoneByScene(one))) {
    const result = scene.resultType(call);
    const takers = operations.flatMap((operation) => keysOf(subject, operation));
    const hasKey = keysOf(subject, call).length > 0;
    // Such as `open()`, which returns the id that the calls under test take.
    const givesKey = !hasKey && takers.some((key) => spell(subject.types.of(key)) === spell(result));
    // Such as `newChild()`, whose result receives one of the calls under test.
    if (
      !scene.has(result) &&
      operations.some(({ method }) => method.owner === result.decl && method.owner !== call.method.owner)
    ) {
      scene.declare(result, 0, result.name, scene.call(call));
      continue;
    }
    for (const key of hasKey || givesKey ? keys : [0]) {
      // A call that will also run under test gets another key now, so that it still has something to add then.
      const isApart = operations.includes(call) && operations.some((other) => keysOf(subject, other).length === 0);
      const choice = { key: isApart ? key + keys.length : key, amount: scene.staging.isTight ? 1 : 100 };
      if (givesKey)
        scene.declare(result, key + (scene.staging.keyOffset ?? 0), takers[0]?.name ?? 'id', scene.call(call, choice));
      else scene.statements.push(statementOf(scene, call, choice));
    }
  }
  if (warmUp > 0 && operations[0]) {
    const [one, other] = choices;
    const call = statementOf(scene, operations[0], { amount: 1, loop: one?.key === other?.key ? undefined : 'i' });
    scene.statements.push(
      '// Leaves room for just one more.',
      `for (int i = 0; i < ${warmUp}; i++) {\n${call.replace(/^/gm, '    ')}\n}`,
    );
  }
}

/** Brings the second of two objects to the same point as the first. */
export function prepareOther(scene: Scene, calls: Operation[]): void {
  const onObject = calls.filter(({ method }) => !has(method, 'static'));
  scene.statements.push(...onObject.map((call) => statementOf(scene, call, { receiver: 1, amount: 100 })));
}

function statementOf(scene: Scene, operation: Operation, choice: Choice): string {
  const call = scene.call(operation, choice);
  if (!mayRefuse(scene.subject, operation)) return `${call};`;
  return scene.resultType(operation).name === 'void'
    ? `resultOf(() -> {\n    ${call};\n    return null;\n});`
    : `resultOf(() -> ${call});`;
}

/** Sets the fields that a container would, where the class has no setter for them. */
function injectDependencies(subject: Subject, scene: Scene, calls: Operation[]): void {
  const needed = fieldsOf([...scene.staging.operations, ...calls].flatMap(({ shared }) => shared));
  const isUnset = (field: Variable) =>
    subject.isInjected(field) && !field.initializer && subject.changesOf(field).length === 0 && !has(field, 'static');
  for (const field of needed.filter(isUnset)) {
    const [receiver, value] = [scene.receiver(field), scene.value(subject.types.of(field), 0, field.name)];
    scene.statements.push(
      subject.sources.isVisible(field)
        ? `${receiver}.${field.name} = ${value};`
        : `inject(${receiver}, "${field.name}", ${value});`,
    );
  }
}
