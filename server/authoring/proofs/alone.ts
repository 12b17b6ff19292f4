import { NO_RACE, SAME_EACH_TIME } from '../../../snippets/proofs';
import { OWN_ANSWER, SINGLETON } from '../../../snippets/properties';
import type { TypeDecl } from '../../java/ast';
import { has } from '../../java/tree';
import { task } from '../scene/observation';
import { Scene, type Choice } from '../scene/scene';
import { mayRefuse, returnedHolders } from '../subject/idioms';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { COLLECTIONS, isOneOf } from '../subject/types';
import { nameOf, type Draft } from './pair';

/** For a call that changes no state that is known: it should give on two threads what it gives on one. */
export function alone(subject: Subject, host: TypeDecl, operation: Operation): Draft {
  const scene = new Scene(subject, { host, operations: [operation] });
  const type = scene.resultType(operation);
  const lambda = (choice: Choice) => {
    const call = task(scene.call(operation, choice), type);
    return mayRefuse(subject, operation) ? `() -> resultOf(${call})` : call;
  };
  const [first, second] = [lambda({}), lambda({ key: 1, payload: 1 })];
  const [name, setUp] = [nameOf(operation), scene.statements.join('\n')];
  const isAccessor = returnedHolders(subject, operation).some(
    ({ field, isContent }) => has(field, 'static') && has(field, 'final') && !isContent,
  );
  if (isAccessor && type.decl && first === second) {
    return {
      template: SINGLETON.body,
      values: { test: `${name}GivesEveryThreadTheSameInstance`, setUp, task: scene.name(name, 'Call'), call: first },
    };
  }
  const isOpaque = subject
    .result(operation)
    .libraryCalls.some(
      ({ node, frame }) =>
        node.kind === 'call' &&
        node.receiver &&
        subject.flow
          .holders({ node: node.receiver, frame })
          .some(({ field }) => !subject.types.isValue(subject.types.of(field))),
    );
  if (subject.types.isValue(type) && subject.isRepeatable(operation, false) && !isOpaque) {
    return { template: OWN_ANSWER.body, values: { test: `${name}GivesEachThreadItsOwnAnswer`, setUp, first, second } };
  }
  const tasks = `Callable<Object> first = ${first};\nCallable<Object> second = ${second};`;
  return {
    template: NO_RACE,
    values: { test: `${name}IsSafeOnTwoThreads`, setUp, tasks, first: 'first', second: 'second' },
  };
}

/** For a call that starts threads of its own, which share only its locals. */
export function racesWithItself(subject: Subject, host: TypeDecl, operation: Operation): Draft {
  const scene = new Scene(subject, { host, operations: [operation] });
  const type = scene.resultType(operation);
  const isSteady = subject.isRepeatable(operation, false);
  // The order of a collection's elements may rightly differ.
  const view = (result: string) =>
    isOneOf(type, COLLECTIONS)
      ? `${result}.size()`
      : isSteady && subject.types.isValue(type)
        ? result
        : `${result} != null`;
  const call = task(scene.call(operation), type, view);
  const test = `${nameOf(operation)}GivesTheSameAnswerEachTime`;
  const name = scene.name(nameOf(operation), 'Call');
  return { template: SAME_EACH_TIME, values: { test, setUp: scene.statements.join('\n'), task: name, call } };
}
