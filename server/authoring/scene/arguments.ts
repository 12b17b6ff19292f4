// Which value each parameter gets: those of the calls under test, and those of constructors and setters.
import type { Method, Variable } from '../../java/ast';
import { enclosing, find, has, variableOf } from '../../java/tree';
import { DURATION, usualSetting } from '../subject/estimate';
import type { Operation } from '../subject/operation';
import { elementOf, isOneOf, isPrimitive, NUMBERS, spell, TEXT, type Bindings, type Type } from '../subject/types';
import { demandedConstant, demandedNumber, demandedType } from './demands';
import { blank, callbackSignature, numberValue, word } from './libraryValues';
import { isComparedWithState, isInnerKey, keysOf, roleOf, storedKeys } from './roles';
import type { Choice, Scene } from './scene';
import { quote, textSamples } from './textSamples';

/** A time in milliseconds that no test will live to see. */
const FAR_AHEAD = '9_000_000_000_000L';

export function argumentFor(
  scene: Scene,
  operation: Operation,
  parameter: Variable,
  bindings: Bindings,
  choice: Choice,
): string {
  const { subject, staging } = scene;
  const { method } = operation;
  const declared = subject.types.of(parameter, bindings);
  const isRest = method.isVarargs && parameter === method.parameters.at(-1) && declared.dimensions > 0;
  const role = roleOf(subject, operation, parameter);
  const goal = staging.goals?.get(operation);
  const type = demandedType(subject, goal, parameter) ?? (isRest ? elementOf(declared) : declared);
  const { key = 0, payload = 0, amount = payload + 1, receiver = 0, innerKey = 0 } = choice;
  if (role === 'amount') return numberValue(type, demandedNumber(subject, goal, parameter, amount));
  const isPeer =
    !has(method, 'static') &&
    type.decl &&
    type.dimensions === 0 &&
    subject.sources.lineage(scene.receiverClass(method)).includes(type.decl) &&
    (role === 'key' || type.decl.form === 'class');
  if (isPeer) return scene.receiver(method, 1 - receiver);

  const samples = isOneOf(type, TEXT) ? textSamples(subject, operation, parameter) : [];
  if (role === 'payload') {
    if (isOneOf(type, NUMBERS)) {
      if (/^(off|offset|fromIndex|startIndex)$/.test(parameter.name) && method.parameters.length > 1)
        return numberValue(type, 0);
      const isTimeLimit = DURATION.test(parameter.name) && !/record|add|observe/.test(method.name);
      return numberValue(type, demandedNumber(subject, goal, parameter, isTimeLimit ? 60_000 * (payload + 1) : amount));
    }
    const demanded = demandedConstant(subject, goal, parameter);
    if (demanded) return demanded;
    if (!isOneOf(type, TEXT)) return unlessUnused(scene, type, parameter, scene.value(type, payload, parameter.name));
    const stored = isComparedWithState(subject, operation, parameter) ? scene.firstText : undefined;
    const text = stored ?? samples[payload % samples.length] ?? quote(`${parameter.name}-${payload + 1}`);
    scene.firstText ??= text;
    return text;
  }

  const peers = keysOf(subject, operation).filter(
    (other) => spell(subject.types.of(other, bindings)) === spell(declared),
  );
  const slot = (choice.isSwapped ? peers.toReversed() : peers).indexOf(parameter);
  const index = key + slot + (isInnerKey(subject, operation, parameter) ? innerKey : 0);
  if (choice.loop) return loopValue(scene, type, choice.loop);
  if (role === 'index') return numberValue(type, firstIndex(scene) + index);
  const stored = type.name === 'String' ? staging.operations.flatMap((one) => storedKeys(subject, one)) : [];
  const texts = stored.length > 0 ? stored : samples;
  return texts[index % texts.length] ?? scene.value(type, index + (staging.keyOffset ?? 0), parameter.name);
}

/** The same for all calls of a scene, so that those which read agree with those which write. */
function firstIndex({ subject, staging }: Scene): number {
  const lowest = staging.operations.flatMap((operation) => {
    // A table that grows on demand does so only for an index beyond its end.
    const usual = operation.changes.some(({ action, node }) => action === 'add' && enclosing(node, 'loop')) ? 10 : 0;
    return keysOf(subject, operation)
      .filter((key) => roleOf(subject, operation, key) === 'index')
      .map((key) => demandedNumber(subject, staging.goals?.get(operation), key, usual));
  });
  return Math.max(0, ...lowest);
}

function loopValue(scene: Scene, type: Type, loop: string): string {
  if (isOneOf(type, NUMBERS)) return numberValue(type, `(1000 + ${loop})`);
  return isOneOf(type, TEXT) ? `"earlier-" + ${loop}` : scene.inline(() => scene.value(type, 0));
}

/** What a constructor, factory, builder or setter gets for the object of this index. */
export function settingFor(
  scene: Scene,
  parameter: Variable,
  siblings: Variable[],
  bindings: Bindings,
  index: number,
  method?: Method,
): string {
  const { subject, staging } = scene;
  const type = subject.types.of(parameter, bindings);
  const { name, owner } = parameter;
  if (/^char(acter)?$/i.test(type.name) && /sep|delim/i.test(name)) return "','";
  if (/expir(y|es|ation)(At|Time)?$|[uU]ntil$|[dD]eadline/.test(name) && /^(Instant|long)$/.test(type.name))
    return type.name === 'long' ? FAR_AHEAD : `${spell(type)}.ofEpochMilli(${FAR_AHEAD})`;
  if (isOneOf(type, NUMBERS)) {
    if (/^(id|number|key)$|Id$|Number$/.test(name)) return numberValue(type, index + 1);
    const isWorkedOn =
      owner === staging.host ||
      (owner.outer === staging.host && /Builder|Config|Options|Settings|Limits/.test(owner.name)) ||
      staging.operations.some(({ changes }) => changes.some(({ field }) => field.owner === owner));
    return numberValue(type, usualSetting(name) ?? (!isWorkedOn ? index + 1 : staging.isTight ? 1 : 100));
  }
  if (isOneOf(type, TEXT)) {
    const samples = method && !scene.isInline ? textSamples(subject, subject.operation(method), parameter) : [];
    if (/separator|delimiter/i.test(name)) return quote(',');
    const isFirst = siblings.find((sibling) => sibling.type?.name === parameter.type?.name) === parameter;
    return samples[index % samples.length] ?? quote(isFirst ? word(index) : `${name}-${index + 1}`);
  }
  // Collaborators are shared, and data differs from object to object.
  const isCollaborator = type.decl ? type.decl.form !== 'enum' && type.decl.form !== 'record' : callbackSignature(type);
  return unlessUnused(scene, type, parameter, scene.value(type, isCollaborator ? 0 : index, name));
}

/** Null stands in for a value that cannot be made, when the calls of the test never look at it. */
function unlessUnused(scene: Scene, type: Type, parameter: Variable, value: string): string {
  if (value !== blank(type) || isPrimitive(type)) return value;
  const isRead = (field: Variable | undefined) =>
    scene.staging.operations.some(({ uses }) => uses.some((use) => use.field === field));
  if (parameter.role === 'field') return isRead(parameter) ? value : 'null';
  const body = parameter.code?.body;
  const uses = body ? find(body, 'name', true).filter((name) => name.variable === parameter) : [];
  const isOnlyStored = ({ parent }: (typeof uses)[number]) =>
    parent?.kind === 'assign' && variableOf(parent.target)?.role === 'field' && !isRead(variableOf(parent.target));
  const isOverloaded = parameter.owner.methods.some(
    (other) =>
      other !== parameter.code &&
      parameter.code?.kind === 'method' &&
      other.name === parameter.code.name &&
      other.parameters.length === parameter.code.parameters.length,
  );
  return uses.every(isOnlyStored) && !isOverloaded ? 'null' : value;
}
