import { NO_DEADLOCK } from '../../../snippets/properties';
import type { TypeDecl, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import type { Rehearsal } from '../rehearsal/rehearsal';
import { Grade } from '../rehearsal/verdict';
import { task } from '../scene/observation';
import { after, prepare, prepareOther, startingPoints } from '../scene/preparation';
import { keysOf } from '../scene/roles';
import { Scene, type Choice } from '../scene/scene';
import type { Site } from '../subject/flow';
import { mayRefuse } from '../subject/idioms';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { pairName, type Draft, type Pair } from './pair';
import { rehearsed, type TestMethod, type Trial } from './testMethod';

type Calls = Pick<Pair, 'subject' | 'host' | 'first' | 'second' | 'isSuspected'>;

/** Runs two calls that take locks, with their objects in opposite roles where they have several of a kind. */
export function noDeadlock(calls: Calls, rehearsal: Rehearsal): TestMethod[] {
  const { subject, first, second, isSuspected } = calls;
  const goalsOf = ({ locks }: Operation) => {
    const inner = locks.slice(locks.length > 1 ? 1 : 0).map(({ node }) => node);
    return { touches: inner, changes: inner };
  };
  const trial: Trial = {
    subject,
    rehearsal,
    operations: [first, second],
    goals: [goalsOf(first), goalsOf(second)],
    wanted: isSuspected ? Grade.Exposes : Grade.Reaches,
    isIsolated: [first, second].every(({ shared }) =>
      shared.every(({ field }) => !has(field, 'static') || !subject.isMutable(field)),
    ),
  };
  return rehearsed(trial, (setUp) => [draftOf(calls, setUp)]);
}

function draftOf({ subject, host, first, second }: Calls, setUp: Operation[]): Draft {
  const goals = new Map([first, second].map((operation) => [operation, operation.locks.at(-1)]));
  const scene = new Scene(subject, { host, operations: [first, second], goals });
  const places = [first, second].flatMap(({ changes, locks }) => [...locks, ...changes]);
  const starts = startingPoints(subject, [first, second], places);
  const calls = after(setUp, starts.toSorted((a, b) => b.length - a.length)[0] ?? []);
  // An object that reaches a peer through a field is the one that the set-up links to that peer, or each is to the other.
  const [isFirstLinked, isSecondLinked] = [followsLink(subject, first), followsLink(subject, second)];
  const isMutual = isFirstLinked && isSecondLinked;
  const swapsReceiver = isSecondLinked || (takesPeer(subject, host, first) && takesPeer(subject, host, second));
  const choices: [Choice, Choice] = [
    { amount: 1, receiver: isFirstLinked && !isMutual ? 1 : 0 },
    { amount: 1, receiver: swapsReceiver ? 1 : 0, isSwapped: isSameWayRound(first, second) },
  ];
  prepare(subject, scene, { calls, warmUp: 0 }, choices);
  // The set-up has used the key, and a call that it repeats might now return before it takes its locks.
  const prepared = subject.stateAfter(calls);
  [first, second].forEach((operation, index) => {
    if (!operation.locks.every((lock) => prepared.allows(lock))) choices[index] = { ...choices[index], key: 1 };
  });
  if (isMutual || (swapsReceiver && !isSecondLinked)) prepareOther(scene, calls);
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
  const isSwappable =
    takesPeer(subject, host, first) || followsLink(subject, first) || new Set(keyTypes).size < keyTypes.length;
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

/** Whether it uses a field that holds another object of its own class, such as a parent or a partner. */
function followsLink(subject: Subject, { method, shared }: Operation): boolean {
  const isLink = (field: Variable) =>
    !has(field, 'static') && subject.types.of(field).decl === method.owner && subject.types.of(field).dimensions === 0;
  return shared.some(({ field }) => field.owner === method.owner && isLink(field));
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
