// How a test can look at results and at the state, through the class's API.
import type { Method, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import { fieldsOf, usesOf, valuesOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { COLLECTIONS, elementOf, isOneOf, spell, type Type } from '../subject/types';
import { isLazyChange } from '../subject/idioms';
import { keysOf } from './roles';
import type { Choice, Scene, SceneObject } from './scene';
import { quote } from './textSamples';

export interface Observer {
  operation: Operation;
  /** Absent for a static method, or one on the scene's main object. */
  receiver?: SceneObject;
}

export interface Getter {
  /** `.getId()` or `.id`. */
  access: string;
  field: Variable;
  method?: Method;
}

/** A lambda that makes the call. `view` turns the expression of its result into what the lambda returns. */
export function task(call: string, result: Type, view: (result: string) => string = (same) => same): string {
  if (result.name === 'void') return `() -> {\n    ${call};\n    return null;\n}`;
  const isUsedOnce = view('§').split('§').length === 2;
  return isUsedOnce
    ? lambdaOf(view(call))
    : `() -> {\n    ${spell(result)} result = ${call};\n    return ${view('result')};\n}`;
}

function lambdaOf(expression: string): string {
  const plainCall = /^((?:‹[^›]+›|[\w$]+)(?:\.[\w$]+)*)\.([\w$]+)\(\)$/.exec(expression);
  return plainCall ? `${plainCall[1]}::${plainCall[2]}` : `() -> ${expression}`;
}

/** An expression that prints and compares by the content of the value, as it is at that moment. */
export function snapshot(subject: Subject, type: Type, value: string): string | undefined {
  if (type.dimensions === 1 && subject.types.isValue(elementOf(type))) return `Arrays.toString(${value})`;
  if (type.dimensions > 0) return `${value}.length`;
  const isCollection = isOneOf(type, COLLECTIONS);
  if (subject.types.isValue(type)) return isCollection ? `String.valueOf(${value})` : value;
  if (isCollection) return `${value}.size()`;
  if (type.name === 'Optional' && !type.decl) return `${value}.isPresent()`;
  return /^(StringBuilder|StringBuffer|CharSequence|Atomic(Integer|Long|Boolean))$/.test(type.name)
    ? `String.valueOf(${value})`
    : undefined;
}

/** The plain getters of a project type that give values. */
export function gettersOf(subject: Subject, type: Type): Getter[] {
  const { decl } = type;
  if (!decl || type.dimensions > 0 || !subject.sources.isVisible(decl)) return [];
  const bindings = subject.types.bindings(type);
  const isValue = (member: Method | Variable) => subject.types.isValue(subject.types.of(member, bindings));
  const fields = decl.fields.filter((field) => !has(field, 'static') && isValue(field));
  if (decl.form === 'record') return fields.map((field) => ({ access: `.${field.name}()`, field }));
  const getters = subject.api(decl).flatMap(({ method, shared, changes }) => {
    const [field, ...others] = fieldsOf(shared);
    const isGetter =
      field && others.length === 0 && changes.length === 0 && method.parameters.length === 0 && !has(method, 'static');
    return isGetter && isValue(method) && !/^(toString|hashCode)$/.test(method.name)
      ? [{ access: `.${method.name}()`, field, method }]
      : [];
  });
  const exposed = fields.filter(
    (field) =>
      has(field, 'final') && subject.sources.isVisible(field) && !getters.some((getter) => getter.field === field),
  );
  return [...getters, ...exposed.map((field) => ({ access: `.${field.name}`, field }))];
}

/** The methods in reach that read one of the fields and return something. Those that change nothing come first. */
export function observersOf(subject: Subject, scene: Scene, fields: Variable[]): Observer[] {
  const { host, operations } = scene.staging;
  const owners = new Set([
    host,
    ...operations.map(({ method }) => scene.receiverClass(method)),
    ...fields.filter((field) => has(field, 'static')).map((field) => field.owner),
  ]);
  const hasReceiver = (operation: Operation) =>
    has(operation.method, 'static') ||
    operations.some(
      ({ method }) =>
        !has(method, 'static') &&
        method.form === 'method' &&
        scene.receiverClass(method) === scene.receiverClass(operation.method),
    );
  const own: Observer[] = [...owners]
    .flatMap((owner) => subject.api(owner))
    .filter(hasReceiver)
    .map((operation) => ({ operation }));
  const others = scene.objects.flatMap((receiver) => {
    const { decl } = receiver.type;
    const isMain =
      decl &&
      own.some(
        ({ operation }) =>
          !has(operation.method, 'static') &&
          scene.receiverClass(operation.method) === decl &&
          scene.receiver(operation.method) === receiver.expression,
      );
    return decl && !isMain
      ? subject
          .api(decl)
          .filter(({ method }) => !has(method, 'static'))
          .map((operation) => ({ operation, receiver }))
      : [];
  });
  const observes = ({ operation }: Observer) =>
    subject.types.of(operation.method).name !== 'void' &&
    !/^(hashCode|equals|compareTo|clone|iterator)$/.test(operation.method.name) &&
    (operation.method.name !== 'toString' || printsOnlyValues(subject, operation)) &&
    !subject.spawns(operation) &&
    fields.some((field) => usesOf(operation.shared, field).length > 0);
  const weight = ({ operation }: Observer) =>
    (isPure(subject, operation) ? 0 : 10_000) + (operation.method.name === 'toString' ? 5000 : operation.sites.length);
  return [...own, ...others].filter(observes).sort((a, b) => weight(a) - weight(b));
}

/** An object's identity, which differs from one run to the next, must not get into the text. */
function printsOnlyValues(subject: Subject, { shared, libraryCalls }: Operation): boolean {
  const isPlain = (field: Variable) => snapshot(subject, subject.types.of(field), '§')?.endsWith('size()') === false;
  const isOfObject = ({ node }: Operation['libraryCalls'][number]) =>
    node.kind === 'call' &&
    /^(toString|hashCode)$/.test(node.name) &&
    (!node.receiver || node.receiver.kind === 'this');
  return (
    fieldsOf(shared).every((field) => isPlain(field) && subject.types.of(field).dimensions === 0) &&
    !libraryCalls.some(isOfObject)
  );
}

/** Whether calling it makes no difference to later calls. */
export function isPure(subject: Subject, operation: Operation): boolean {
  return operation.changes.every((use) => use.action === 'work' || isLazyChange(subject, operation, use));
}

/** Whether it surely returns: it only hands out a field, or asks a collection something harmless. */
function neverThrows(operation: Operation): boolean {
  const isHarmless = ({ node }: Operation['sites'][number]) => {
    if (node.kind === 'throw' || node.kind === 'index' || (node.kind === 'binary' && /[/%]/.test(node.operator)))
      return false;
    if (node.kind !== 'call' || !operation.libraryCalls.some((site) => site.node === node)) return true;
    if (node.name === 'get') return node.args.length === 0 && node.receiver?.kind !== 'call';
    return /^(size|isEmpty|contains\w*|getOrDefault|sum|\w+Value|(un)?lock|(read|write)Lock|unmodifiable\w+|copyOf|keySet|values|poll|peek)$/.test(
      node.name,
    );
  };
  return operation.sites.every(isHarmless);
}

export interface Reading {
  label: string;
  expression: string;
}

/** Calls each observer with the arguments of each choice, and for each key that the calls under test pass. */
export function readingsOf(subject: Subject, scene: Scene, observers: Observer[], choices: Choice[]): Reading[] {
  const slots = Math.max(1, ...scene.staging.operations.map((operation) => keysOf(subject, operation).length));
  const variants = choices.flatMap((choice) =>
    Array.from({ length: slots }, (_, slot) => ({ ...choice, receiver: 0, key: (choice.key ?? 0) + slot })),
  );
  const readings = observers.flatMap(({ operation, receiver }) => {
    const type = receiver
      ? subject.types.of(operation.method, subject.types.bindings(receiver.type))
      : scene.resultType(operation);
    const calls = new Set(variants.map((choice) => scene.call(operation, choice, receiver)));
    const isSteady = ({ field }: Getter) => subject.driftOf(subject.changesOf(field).flatMap(valuesOf)).size === 0;
    const getters =
      subject.types.isValue(type) || !isPure(subject, operation)
        ? []
        : gettersOf(subject, type).filter(isSteady).slice(0, 3);
    return [...calls]
      .filter((call) => !call.includes('fillIn('))
      .flatMap((call) => (getters.length > 0 ? getters.map(({ access }) => call + access) : call))
      .map((call) => {
        const isPrintable = subject.types.isValue(type) || getters.length > 0;
        const viewed = isPrintable ? call : (snapshot(subject, type, call) ?? `(${call} != null)`);
        const mayBeNull =
          !isPrintable && viewed.endsWith(')') && operation.method.parameters.length > 0 && !viewed.endsWith('null)');
        const expression =
          neverThrows(operation) && !mayBeNull && getters.length === 0
            ? viewed
            : `resultOf(${lambdaOf(viewed.replace(/^\((.*null)\)$/, '$1'))})`;
        return { label: labelOf(call, operation), expression };
      });
  });
  return readings;
}

/** The call without quotes and qualifiers, and without its receiver or arguments if it is still too long. */
function labelOf(call: string, { method }: Operation): string {
  const whole = call
    .replace(/‹(?:[^›]*\.)?([^›.]+)›/g, '$1')
    .replace(/(?<=[( ])(\p{Lu}\w*\.)+(?=[A-Z_\d]+[,)])|"/gu, '');
  const short = whole.slice(whole.indexOf(`${method.name}(`));
  return [whole, short].find(({ length }) => length <= 40) ?? `${method.name}(...)`;
}

/** One string that names each reading and its value. */
export function outcomeOf(readings: Reading[]): string {
  const parts = readings.map(
    ({ label, expression }, index) => `${quote(`${index > 0 ? ', ' : ''}${label} = `)} + ${expression}`,
  );
  return parts.join(parts.join().length > 80 ? '\n        + ' : ' + ');
}
