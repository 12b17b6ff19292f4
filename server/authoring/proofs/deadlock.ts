import { NO_DEADLOCK } from '../../../snippets/properties';
import type { TypeDecl } from '../../java/ast';
import { has } from '../../java/tree';
import { task } from '../scene/observation';
import { prepare, startingPoints } from '../scene/preparation';
import { keysOf } from '../scene/roles';
import { Scene, type Choice } from '../scene/scene';
import type { Site } from '../subject/flow';
import { mayRefuse } from '../subject/idioms';
import { fieldsOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { pairName, type Draft } from './pair';

/** Runs two calls that take locks, with their objects in opposite roles where they have several of a kind. */
export function noDeadlock(subject: Subject, host: TypeDecl, first: Operation, second: Operation): Draft {
  const scene = new Scene(subject, { host, operations: [first, second] });
  const choices: [Choice, Choice] = [
    { amount: 1 },
    {
      amount: 1,
      isSwapped: isSameWayRound(first, second),
      receiver: takesPeer(subject, host, first) && takesPeer(subject, host, second) ? 1 : 0,
    },
  ];
  const changed = fieldsOf([...first.changes, ...second.changes]);
  const calls = startingPoints(subject, [first, second], changed).at(-1) ?? [];
  if (first.method.form === 'method') scene.receiver(first.method);
  prepare(subject, scene, { calls, warmUp: 0 }, choices);
  const lambda = (operation: Operation, choice: Choice) => {
    const call = task(scene.call(operation, choice), scene.resultType(operation));
    return mayRefuse(subject, operation) ? `() -> resultOf(${call})` : call;
  };
  const lambdas = { first: lambda(first, choices[0]), second: lambda(second, choices[1]) };
  const test =
    first === second
      ? `${pairName({ first, second })}BothWaysDoesNotDeadlock`
      : `${pairName({ first, second })}DoNotDeadlock`;
  return { template: NO_DEADLOCK.body, values: { test, setUp: scene.statements.join('\n'), ...lambdas } };
}

/** Whether two calls could take their locks in opposite orders. One call can only if its objects can change places. */
export function mayDeadlock(subject: Subject, host: TypeDecl, first: Operation, second: Operation): boolean {
  const keyTypes = keysOf(subject, first).map((key) => key.type?.name);
  const isSwappable = takesPeer(subject, host, first) || new Set(keyTypes).size < keyTypes.length;
  return takesSeveralLocks(first) && takesSeveralLocks(second) && (first !== second || isSwappable);
}

/** Whether it works on another object of its own class. */
function takesPeer(subject: Subject, host: TypeDecl, operation: Operation): boolean {
  const own = [...subject.sources.lineage(host), operation.method.owner];
  return (
    !has(operation.method, 'static') &&
    keysOf(subject, operation).some((key) => own.some((type) => type === subject.types.of(key).decl))
  );
}

function takesSeveralLocks({ locks }: Operation): boolean {
  const identity = ({ node, frame }: Site) => {
    if (node.kind === 'method')
      return frame.calledAt?.node.kind === 'call' && frame.calledAt.node.receiver ? node : 'this';
    const object = node.kind === 'synchronized' ? node.monitor : node.kind === 'call' ? node.receiver : undefined;
    if (object?.kind === 'name') return object.variable ?? object;
    return object?.kind === 'this' ? 'this' : object?.kind === 'class-literal' ? object.type.name : node;
  };
  return new Set(locks.map(identity)).size > 1;
}

/** Whether both lock their parameters in the same order, so that the test has to swap the arguments. */
function isSameWayRound(first: Operation, second: Operation): boolean {
  const isReversed = ({ locks, method }: Operation) => {
    const positions = locks.flatMap(({ node }) =>
      node.kind === 'synchronized' && node.monitor.kind === 'name' && node.monitor.variable
        ? [method.parameters.indexOf(node.monitor.variable)]
        : [],
    );
    const [outer, inner] = positions.filter((position) => position >= 0);
    return outer !== undefined && inner !== undefined && outer > inner;
  };
  return isReversed(first) === isReversed(second);
}
