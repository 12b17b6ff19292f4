import type { Variable } from '../../java/ast';
import { stepOf } from '../subject/estimate';
import type { Site } from '../subject/flow';
import { usesOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { isOneOf, NUMBERS } from '../subject/types';

/**
 * What a parameter is to the state. A `key` or an `index` picks the part that the call works on, so two calls collide
 * when theirs are equal. An `amount` is added or subtracted. Anything else is `payload`.
 */
export type Role = 'key' | 'index' | 'amount' | 'payload';

export function roleOf(subject: Subject, operation: Operation, parameter: Variable): Role {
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
  const lineage = type.decl ? subject.sources.lineage(type.decl) : [];
  const isWorkedOn = operation.changes.some(({ field }) => lineage.includes(field.owner));
  const isLocked = operation.locks.some(({ node, frame }) =>
    node.kind === 'method'
      ? frame.calledAt && lineage.includes(node.owner)
      : feeds({ node: node.kind === 'synchronized' ? node.monitor : node, frame }),
  );
  return isWorkedOn || isLocked ? 'key' : 'payload';
}

export function keysOf(subject: Subject, operation: Operation): Variable[] {
  return operation.method.parameters.filter((parameter) => /key|index/.test(roleOf(subject, operation, parameter)));
}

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
