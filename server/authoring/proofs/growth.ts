// What a call adds to a number or a collection, and how a test can read the total.
import type { Expr, Variable } from '../../java/ast';

import { has } from '../../java/tree';
import { observersOf } from '../scene/observation';
import { hidesRaces, peekAt, peekAtEntry } from '../scene/peek';
import { isInnerKey, keysOf } from '../scene/roles';
import { Estimate, stepOf } from '../subject/estimate';
import { isInLoop, type Guard, type Site } from '../subject/flow';
import { createsIfAbsent, isLazyChange, mayRefuse } from '../subject/idioms';
import { usesOf, valuesOf, type Operation, type Use } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { COLLECTIONS, isContainer, isOneOf, isPrimitive, NUMBERS, spell, words } from '../subject/types';
import type { Pair, Stage } from './pair';

export interface Growth {
  of: 'number' | 'size';
  /** Absent when only a trial call can tell. */
  amount?: number;
  /** It is a map's entry that grows, which the first call for its key creates. */
  isOfNewEntry?: boolean;
}

export function growthOf({ subject, field }: Pair, operation: Operation): Growth | undefined {
  const changes = usesOf(operation.changes, field).filter(
    (use) => !(use.action === 'set' && isLazyChange(subject, operation, use)),
  );
  if (changes.some(isInLoop) || mayRefuse(subject, operation)) return undefined;
  const [only, ...others] = changes;
  if (changes.some((use) => stepOf(subject, use)))
    return numberGrowth(subject, changes) ?? entryGrowth(subject, operation, field, changes);
  return only && others.length === 0 && !only.isContent
    ? sizeGrowth(subject, operation, only)
    : entryGrowth(subject, operation, field, changes);
}

function isSteady(subject: Subject, sites: Site[]): boolean {
  const { fields } = subject.flow.dependencies(sites);
  return subject.driftOf(sites).size === 0 && ![...fields].some((field) => subject.isMutable(field));
}

/** An early exit that cannot be worked out is taken to be a check of the arguments, which they pass. */
function isPassed(subject: Subject, guard: Guard): boolean {
  return isSteady(subject, [guard]) && (new Estimate(subject).evaluate(guard) ?? false) === guard.holds;
}

const isUnconditional = (subject: Subject, use: Use) => subject.flow.guards(use).every((one) => isPassed(subject, one));

function numberGrowth(subject: Subject, changes: Use[]): Growth | undefined {
  const [stepping, ...others] = changes.filter((use) => stepOf(subject, use));
  const step = stepping && stepOf(subject, stepping);
  if (!stepping || !step || others.length > 0 || subject.types.of(stepping.field).name === 'String') return undefined;
  const estimate = new Estimate(subject);
  const amount = !step.amount
    ? 1
    : isPassedOrWritten(subject, step.amount)
      ? estimate.evaluate(step.amount)
      : undefined;
  // `if (old == null) put(key, 1); else put(key, old + 1);` is one step too.
  const startsCount = (use: Use) =>
    use.action === 'put' &&
    valuesOf(use)
      .slice(-1)
      .every((value) => estimate.evaluate(value) === amount);
  const isWhole =
    changes.length === 1
      ? isUnconditional(subject, stepping)
      : changes.every((use) => use === stepping || startsCount(use)) && typeof amount === 'number';
  if (!isWhole || (step.amount && !isSteady(subject, [step.amount]))) return undefined;
  const isKnown = typeof amount === 'number' && Number.isInteger(amount);
  // Totals are compared as whole numbers.
  if (!isKnown && /double|float|decimal/i.test(spell(subject.types.of(stepping.field)))) return undefined;
  return {
    of: 'number',
    amount: isKnown ? step.sign * amount : undefined,
    isOfNewEntry: changes.length > 1 && stepping.isContent,
  };
}

/** Whether the amount comes from numeric arguments and constants alone, whose values the test knows. */
function isPassedOrWritten(subject: Subject, amount: Site): boolean {
  const { fields, parameters, libraryCalls } = subject.flow.dependencies([amount]);
  return (
    [...fields].every((field) => has(field, 'final') && field.initializer) &&
    [...parameters].every((parameter) => isOneOf(subject.types.of(parameter), NUMBERS)) &&
    libraryCalls.every(({ node }) => node.kind === 'call' && node.name === 'valueOf')
  );
}

function sizeGrowth(subject: Subject, operation: Operation, change: Use): Growth | undefined {
  const { field, action, key, frame } = change;
  const type = subject.types.of(field);
  if (!isUnconditional(subject, change) || !isContainer(type)) return undefined;
  if (action === 'set') {
    const { fields, parameters, libraryCalls } = subject.flow.dependencies(valuesOf(change));
    const adds = libraryCalls.some(({ node }) => node.kind === 'call' && /^(add|put)$/.test(node.name));
    return fields.has(field) && adds && parameters.size > 0 ? { of: 'size', amount: 1 } : undefined;
  }
  const hasOwnKey = key && subject.flow.dependencies([{ node: key, frame }]).parameters.size > 0;
  const isNew =
    !/Set$|Map$/.test(type.name) ||
    (hasOwnKey && keysOf(subject, operation).some((one) => hasManyValues(subject, one)));
  const mayRefuseOrEvict =
    (field.initializer?.kind === 'new' && field.initializer.body) || type.name.includes('Blocking');
  return /^(add|put)$/.test(action) && isNew && !mayRefuseOrEvict ? { of: 'size', amount: 1 } : undefined;
}

function hasManyValues(subject: Subject, parameter: Variable): boolean {
  const type = subject.types.of(parameter);
  return type.decl?.form !== 'enum' && !/^boolean$/i.test(type.name);
}

/** A map of counters or collections: the call creates its key's entry if need be, and then adds to it. */
function entryGrowth(subject: Subject, operation: Operation, field: Variable, changes: Use[]): Growth | undefined {
  const [one, other, ...more] = changes.filter((use) => use.isContent);
  if (!one || more.length > 0 || !createsIfAbsent(subject, operation, field)) return undefined;
  const conditionsOf = (use: Use) => subject.flow.guards(use).filter((guard) => !isPassed(subject, guard));
  const [here, there] = [conditionsOf(one), other ? conditionsOf(other) : []];
  const isEitherWay =
    here.length === 1 && there.length === 1 && here[0]?.node === there[0]?.node && here[0]?.holds !== there[0]?.holds;
  if (other ? !isEitherWay || other.action !== one.action : here.length > 0) return undefined;
  const step = stepOf(subject, one);
  if (step) return step.amount ? undefined : { of: 'number', amount: step.sign, isOfNewEntry: true };
  const isNew = keysOf(subject, operation).some(
    (key) => isInnerKey(subject, operation, key) && hasManyValues(subject, key),
  );
  return /^(add|put)$/.test(one.action) && isNew ? { of: 'size', amount: 1, isOfNewEntry: true } : undefined;
}

export interface Total {
  /** An expression of type `long`. */
  read: string;
  /** It can be read only after a first call. */
  needsEntry?: boolean;
}

/** Reads the field's number or size through a method. */
export function shownTotal(stage: Stage, field: Variable, { of, isOfNewEntry = false }: Growth): Total | undefined {
  const { subject, first } = stage.pair;
  const originsOf = (site: Site<Expr>) => subject.flow.origins(site);
  const isField = (site: Site<Expr>, isContent?: boolean) =>
    subject.flow
      .holders(site)
      .some((holder) => holder.field === field && holder.isContent === (isContent ?? holder.isContent));
  const isKeyed = isOfNewEntry || (of === 'number' && usesOf(first.changes, field).some(({ key }) => key));
  const gives = (site: Site<Expr>): boolean => {
    const { node, frame } = site;
    if (node.kind === 'literal') return /^0[lL]?$|^0\.0$/.test(node.text);
    const receiver = node.kind === 'call' && node.receiver ? { node: node.receiver, frame } : undefined;
    if (of === 'size')
      return node.kind === 'call' && node.name === 'size' && receiver !== undefined && isField(receiver, isKeyed);
    return node.kind === 'call' && receiver && /^(sum|\w+Value)$/.test(node.name)
      ? isField(receiver)
      : isField(site, isKeyed || undefined);
  };
  const isEmpty = ({ node }: Site<Expr>) =>
    node.kind === 'call' && /^(of|empty\w+)$/.test(node.name) && node.args.length === 0;
  const givesElements = (site: Site<Expr>): boolean => {
    const { node, frame } = site;
    const isCopy =
      node.kind === 'new'
        ? isKeyed || /List$/.test(node.type.name) || node.type.name.endsWith(subject.types.of(field).name)
        : node.kind === 'call' && /^(unmodifiable\w+|copyOf)$/.test(node.name);
    const [source] = isCopy && (node.kind === 'new' || node.kind === 'call') ? node.args : [];
    return source ? areElements(originsOf({ node: source, frame })) : isField(site, isKeyed);
  };
  const areElements = (sites: Site<Expr>[]) =>
    sites.some(givesElements) && sites.every((site) => givesElements(site) || isEmpty(site));
  // Equal types get equal values, so the two then name the same entry.
  const keyTypes = (operation: Operation) =>
    keysOf(subject, operation)
      .filter((key) => !isInnerKey(subject, operation, key))
      .map((key) => spell(subject.types.of(key)).toLowerCase().replace('integer', 'int'))
      .join();

  for (const { operation, receiver } of observersOf(subject, stage.scene, [field])) {
    // Reading must not do the first use, which is what the threads are to race for.
    if (operation.changes.length > 0 || mayRefuse(subject, operation)) continue;
    if (isKeyed && keyTypes(operation) !== keyTypes(first)) continue;
    const type = subject.types.of(operation.method);
    const origins = subject.flow.returned(operation.frame).flatMap(originsOf);
    const call = () => stage.scene.call(operation, stage.choices[0], receiver);
    const hasDefault =
      origins.some((site) => site.node.kind === 'literal' || site.node.kind === 'index' || isEmpty(site)) ||
      operation.libraryCalls.some(({ node }) => node.kind === 'call' && node.name === 'getOrDefault');
    const needsEntry = isKeyed && !hasDefault;
    if (needsEntry && isOfNewEntry) continue;
    if (of === 'size' && isOneOf(type, COLLECTIONS) && areElements(origins)) return { read: `${call()}.size()` };
    if (!isOneOf(type, NUMBERS) || !origins.every(gives) || origins.every(({ node }) => node.kind === 'literal'))
      continue;
    if (isOneOf(type, words('byte short int long'))) return { read: call(), needsEntry };
    return { read: isPrimitive(type) ? `(long) ${call()}` : `${call()}.longValue()`, needsEntry };
  }
  return undefined;
}

/** Reads it by reflection, where no data race would show a lost update. */
export function peekedTotal({ scene, pair, choices }: Stage, field: Variable, growth: Growth): Total | undefined {
  const type = pair.subject.types.of(field);
  const isEntry = growth.isOfNewEntry || (growth.of === 'number' && isContainer(type));
  if (!hidesRaces(pair.subject, field)) return undefined;
  if (type.dimensions > 0 || type.name.endsWith('Array')) return undefined;
  const value = isEntry ? peekAtEntry(scene, field, pair.first, choices[0]) : peekAt(scene, field);
  return value ? { read: `countOf(${value})` } : undefined;
}
