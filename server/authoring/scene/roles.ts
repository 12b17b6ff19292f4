import type { Variable } from '../../java/ast';
import { stepOf } from '../subject/estimate';
import type { Site } from '../subject/flow';
import { isEqualityWithArgument, selfGuards } from '../subject/idioms';
import { perPart, usesOf, valuesOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { isOneOf, NUMBERS } from '../subject/types';

/**
 * What a parameter is to the state. A `key` or an `index` picks the part that the call works on, so two calls collide
 * when theirs are equal. An `amount` is added or subtracted. Anything else is `payload`.
 */
export type Role = 'key' | 'index' | 'amount' | 'payload';

export const roleOf = perPart((subject: Subject, operation: Operation, parameter: Variable): Role => {
  const feeds = (site: Site | undefined) =>
    site !== undefined && subject.flow.dependencies([site]).parameters.has(parameter);
  const type = subject.types.of(parameter);
  const isNumber = isOneOf(type, NUMBERS);
  if (isNumber && operation.changes.some((use) => feeds(stepOf(subject, use)?.amount))) return 'amount';
  const keyed = operation.shared.filter(({ key, frame }) => feeds(key && { node: key, frame }));
  const isPositional = ({ field, action }: (typeof keyed)[number]) => {
    const holder = subject.types.of(field);
    return holder.dimensions > 0 || holder.name.endsWith('Array') || (holder.name.endsWith('List') && action !== 'add');
  };
  if (keyed.length > 0) return isNumber && keyed.some(isPositional) ? 'index' : 'key';
  const isKeyOfCopy =
    operation.changes.some(
      ({ action, field }) => action === 'set' && /(Map|Set)$/.test(subject.types.of(field).name),
    ) &&
    operation.libraryCalls.some(
      ({ node, frame }) =>
        node.kind === 'call' &&
        /^(put|add|remove)$/.test(node.name) &&
        feeds(node.args[0] && { node: node.args[0], frame }),
    );
  if (isKeyOfCopy) return 'key';
  const lineage = type.decl ? subject.sources.lineage(type.decl) : [];
  const isWorkedOn = operation.changes.some(({ field }) => lineage.includes(field.owner));
  const isLocked = operation.locks.some(({ node, frame }) =>
    node.kind === 'method'
      ? frame.calledAt && lineage.includes(node.owner)
      : feeds({ node: node.kind === 'synchronized' ? node.monitor : node, frame }),
  );
  return isWorkedOn || isLocked ? 'key' : 'payload';
});

/** Inner keys come last, so that calls which take only the outer ones agree on them. */
export function keysOf(subject: Subject, operation: Operation): Variable[] {
  const isInner = (key: Variable) => Number(isInnerKey(subject, operation, key));
  return operation.method.parameters
    .filter((parameter) => /key|index/.test(roleOf(subject, operation, parameter)))
    .sort((a, b) => isInner(a) - isInner(b));
}

/** Whether it picks something inside an entry that another parameter picks, as `user` does in `join(room, user)`. */
export const isInnerKey = perPart((subject: Subject, { shared }: Operation, parameter: Variable): boolean => {
  const keysIn = (isContent: boolean) =>
    subject.flow.dependencies(
      shared.flatMap((use) => (use.key && use.isContent === isContent ? [{ node: use.key, frame: use.frame }] : [])),
    ).parameters;
  const outer = keysIn(false);
  return outer.size > 0 && !outer.has(parameter) && keysIn(true).has(parameter);
});

/** Whether it must equal what is stored for the call to go on, as a password or a code must. */
export const isComparedWithState = perPart((subject: Subject, operation: Operation, parameter: Variable): boolean => {
  const feeds = (sites: Site[]) => subject.flow.dependencies(sites).parameters.has(parameter);
  const guards = operation.changes.flatMap((use) => selfGuards(subject, operation, use));
  return (
    guards.some((guard) => isEqualityWithArgument(subject, guard) && feeds([guard])) &&
    !feeds(operation.changes.flatMap(valuesOf))
  );
});

/** The literal keys that the class itself stores, for a call that expects its key to be there. */
export function storedKeys(subject: Subject, operation: Operation): string[] {
  const keyed = operation.shared.filter(({ key }) => key && key.kind !== 'literal');
  const creates = (field: Variable) =>
    usesOf(keyed, field).some((use) => /put|add/.test(use.action) && stepOf(subject, use)?.sign !== -1);
  const stores = keyed.flatMap(({ field }) => (creates(field) ? [] : subject.changesOf(field)));
  const literals = stores.flatMap(({ key, frame }) => (key ? subject.flow.origins({ node: key, frame }) : []));
  // The last comes first: it is the one that a half-filled map lacks the longest.
  return [
    ...new Set(literals.flatMap(({ node }) => (node.kind === 'literal' && node.type === 'String' ? [node.text] : []))),
  ].reverse();
}
