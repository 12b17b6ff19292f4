// Looks at a field by reflection, for state that no method shows. The test then depends on the field's name.
import type { Variable } from '../../java/ast';
import { has, variableOf } from '../../java/tree';
import { usesOf, valuesOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { isContainer, isObjectArray, spellDeclared, type Type } from '../subject/types';
import type { Reading } from './observation';
import type { Choice, Scene } from './scene';

/** Whether a defect in the field's use makes no data race, so that only an assertion can show it. */
export function hidesRaces(subject: Subject, field: Variable): boolean {
  const safety = subject.sources.fileOf(field).safety.of(field);
  return has(field, 'volatile') || safety === 'concurrent' || safety === 'synchronized';
}

/** An expression of type `Object`. Undefined when the test has no hold on the field's object. */
export function peekAt(scene: Scene, field: Variable): string | undefined {
  const { sources } = scene.subject;
  if (has(field, 'static'))
    return sources.isVisible(field.owner) ? `peek(${spellDeclared(field.owner)}.class, "${field.name}")` : undefined;
  const isOnReceiver = ({ method, shared }: Operation) =>
    method.form === 'method' &&
    !has(method, 'static') &&
    sources.lineage(scene.receiverClass(method)).includes(field.owner) &&
    shared.every(
      ({ node, field: used }) => used !== field || node.kind !== 'field-access' || node.object.kind === 'this',
    );
  const method = scene.staging.operations.find(isOnReceiver)?.method;
  return method && `peek(${scene.receiver(method)}, "${field.name}")`;
}

/** What the field's map holds under the key that the call passes. */
export function peekAtEntry(scene: Scene, field: Variable, operation: Operation, choice: Choice): string | undefined {
  const { flow, types } = scene.subject;
  const keys = usesOf(operation.shared, field).flatMap(({ key, frame, isContent }) =>
    key && !isContent ? flow.origins({ node: key, frame }) : [],
  );
  const parameter = operation.method.parameters.find((one) => keys.every(({ node }) => variableOf(node) === one));
  const map = keys.length > 0 && types.of(field).name.endsWith('Map') && peekAt(scene, field);
  return map && parameter ? `((Map<?, ?>) ${map}).get(${scene.argument(operation, parameter, choice)})` : undefined;
}

/** The field as part of an outcome: its value, or the size of a collection of objects. A fix may remove it. */
export function peekedReading(scene: Scene, field: Variable): Reading[] {
  const { subject } = scene;
  const isPrintable = (type: Type): boolean =>
    subject.types.isValue(type) ||
    /^(Atomic(Integer|Long|Boolean)|\w+Adder)$/.test(type.name) ||
    ((isContainer(type) || type.name === 'AtomicReference') && type.args.length > 0 && type.args.every(isPrintable));
  const type = subject.types.of(field);
  const stored = subject.changesOf(field).flatMap(valuesOf);
  const value = peekAt(scene, field);
  const view =
    isPrintable(type) && subject.driftOf(stored).size === 0
      ? value
      : (isContainer(type) || isObjectArray(type)) && `countOf(${value})`;
  return value && view ? [{ label: field.name, expression: `resultOf(() -> ${view})` }] : [];
}
