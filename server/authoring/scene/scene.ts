// The objects of one test, and the calls on them, as Java.
import type { Method, TypeDecl, Variable } from '../../java/ast';
import { find, has, variableOf } from '../../java/tree';
import { freeName, indent } from '../fit/codeText';
import { DURATION, usualSetting } from '../subject/estimate';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import {
  elementOf,
  isOneOf,
  isPrimitive,
  NUMBERS,
  spell,
  spellDeclared,
  words,
  type Bindings,
  type Type,
} from '../subject/types';
import { callbackSignature, libraryValue, numberValue, word } from './libraryValues';
import { isFresh, makerOf, type Maker } from './makers';
import { keysOf, roleOf, storedKeys } from './roles';
import { quote, textSamples } from './textSamples';

/** Which values a call gets. Equal numbers give equal values, in any call of the scene. */
export interface Choice {
  key?: number;
  payload?: number;
  /** Every number that is not a key. Absent, they follow `payload`. */
  amount?: number;
  receiver?: number;
  /** Keys of the same type are passed in reverse. */
  isSwapped?: boolean;
  /** The name of a loop variable that makes each key new. */
  loop?: string;
}

export interface SceneObject {
  type: Type;
  expression: string;
}

export interface Staging {
  /** The class whose inherited methods are called. */
  host: TypeDecl;
  /** The calls that will run at once. */
  operations: Operation[];
  /** Limits are 1, so that the second call meets them. Otherwise they leave room. */
  isTight?: boolean;
  /** Keeps the keys of tests on static state apart. */
  keyOffset?: number;
  /** Callbacks that return nothing count their calls. */
  countsCallbacks?: boolean;
}

const TEXT = words('String CharSequence Object Comparable Serializable');
const RESERVED =
  words(`abstract assert boolean break byte case catch char class const continue default do double else enum
  extends final finally float for goto if implements import instanceof int interface long native new null package private
  protected public record return short static super switch synchronized this throw throws transient true false try var void
  volatile while yield order results result before after first second alone together instances start step i settled atOnce repeated whole oneWay otherWay`);
const DEEPEST = 4;

export class Scene {
  readonly statements: string[] = [];
  /** The locals that count a callback's calls. */
  readonly counters: string[] = [];
  /** By type and index. */
  private readonly known = new Map<string, SceneObject>();
  private readonly names = new Set(RESERVED);
  private readonly underConstruction: TypeDecl[] = [];
  private readonly stored: string[];
  private lambdaDepth = 0;

  constructor(
    private readonly subject: Subject,
    readonly staging: Staging,
  ) {
    this.stored = staging.operations.flatMap((operation) => storedKeys(subject, operation));
  }

  /** The project's objects that the scene has so far. */
  get objects(): SceneObject[] {
    return [...this.known.values()].filter(({ type }) => type.decl);
  }

  /** A free name for a local. `suffix` is tried before a number is. */
  name(wish: string, suffix = ''): string {
    const plain = wish.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (head) => head.toLowerCase());
    const name = freeName(this.names.has(plain) ? plain + suffix : plain, (taken) => this.names.has(taken));
    this.names.add(name);
    return name;
  }

  /** Declares a local, which is then the value of its type for that index. */
  declare(type: Type, index: number, wish: string, value: string): string {
    const expression = this.name(wish);
    this.statements.push(`${spell(type)} ${expression} = ${value};`);
    this.known.set(`${spell(type)}#${index}`, { type, expression });
    return expression;
  }

  has(type: Type): boolean {
    return this.known.has(`${spell(type)}#0`);
  }

  /** The class whose object receives this method. */
  receiverClass({ owner }: Method | Variable): TypeDecl {
    return this.subject.sources.lineage(this.staging.host).includes(owner) ? this.staging.host : owner;
  }

  receiver(member: Method | Variable, index = 0): string {
    if (has(member, 'static')) return spellDeclared(member.owner);
    return this.value(this.subject.types.declared(this.receiverClass(member)), index);
  }

  resultType({ method }: Operation): Type {
    return this.subject.types.of(method, this.bindingsFor(method));
  }

  call(operation: Operation, choice: Choice = {}, receiver?: SceneObject): string {
    const { method } = operation;
    const target =
      method.form === 'constructor'
        ? `new ${spellDeclared(method.owner)}${diamond(method.owner)}`
        : `${receiver?.expression ?? this.receiver(method, choice.receiver)}.${method.name}`;
    const bindings = receiver ? this.subject.types.bindings(receiver.type) : this.bindingsFor(method);
    return `${target}(${method.parameters.map((parameter) => this.argument(operation, parameter, bindings, choice)).join(', ')})`;
  }

  value(type: Type, index: number, wish = type.name): string {
    const known = this.known.get(`${spell(type)}#${index}`);
    if (known && this.lambdaDepth === 0) return known.expression;
    if (isOneOf(type, NUMBERS)) return numberValue(type, index + 1);
    if (isOneOf(type, TEXT))
      return this.lambdaDepth > 0 && type.name === 'Object' ? 'new Object()' : quote(word(index));
    const signature = callbackSignature(type);
    if (signature) {
      const parameters = signature.parameters.map((parameter, position) => ({
        type: parameter,
        name: position === 0 ? 'input' : 'other',
      }));
      return this.hold(type, index, wish, this.lambda(type, parameters, signature.result));
    }
    if (type.decl && type.dimensions === 0) return this.object(type, type.decl, index);
    return this.libraryValue(type, index) ?? blank(type);
  }

  private libraryValue(type: Type, index: number): string | undefined {
    // Whatever the code under test does to a file, it must not be one of the user's.
    if (/^java\.(nio\.file\.Path|io\.File)$/.test(type.qualified ?? '') && type.dimensions === 0) {
      const file = `Files.createTempFile("${word(index)}", ".tmp")${type.name === 'File' ? '.toFile()' : ''}`;
      return this.lambdaDepth > 0 ? undefined : this.declare(type, index, 'file', file);
    }
    return libraryValue(type, index, this.staging.isTight ? 1 : 2, (element, position) =>
      this.value(element, position),
    );
  }

  private bindingsFor(method: Method): Bindings {
    return this.subject.types.bindings(this.subject.types.declared(this.receiverClass(method)));
  }

  private argument(operation: Operation, parameter: Variable, bindings: Bindings, choice: Choice): string {
    const { method } = operation;
    const { types } = this.subject;
    const declared = types.of(parameter, bindings);
    const isRest = method.isVarargs && parameter === method.parameters.at(-1) && declared.dimensions > 0;
    const type = isRest ? elementOf(declared) : declared;
    const role = roleOf(this.subject, operation, parameter);
    const { key = 0, payload = 0, amount = payload + 1, receiver = 0 } = choice;
    if (role === 'amount') return numberValue(type, amount);
    if (
      !has(method, 'static') &&
      type.decl &&
      type.dimensions === 0 &&
      this.subject.sources.lineage(this.receiverClass(method)).includes(type.decl) &&
      (role === 'key' || type.decl.form === 'class')
    ) {
      return this.receiver(method, 1 - receiver);
    }

    const samples = isOneOf(type, TEXT) ? textSamples(this.subject, operation, parameter) : [];
    if (role === 'payload') {
      if (isOneOf(type, NUMBERS))
        return numberValue(
          type,
          DURATION.test(parameter.name) && !/record|add|observe/.test(method.name) ? 60_000 * (payload + 1) : amount,
        );
      if (isOneOf(type, TEXT)) return samples[payload % samples.length] ?? quote(`${parameter.name}-${payload + 1}`);
      return this.unlessUnused(type, parameter, () => this.value(type, payload, parameter.name));
    }

    const peers = keysOf(this.subject, operation).filter(
      (other) => spell(types.of(other, bindings)) === spell(declared),
    );
    const index = key + (choice.isSwapped ? peers.toReversed() : peers).indexOf(parameter);
    if (choice.loop) return this.loopValue(type, choice.loop);
    if (role === 'index') return numberValue(type, index);
    const texts = type.name === 'String' && this.stored.length > 0 ? this.stored : samples;
    return texts[index % texts.length] ?? this.value(type, index + (this.staging.keyOffset ?? 0), parameter.name);
  }

  private loopValue(type: Type, loop: string): string {
    if (isOneOf(type, NUMBERS)) return numberValue(type, `(1000 + ${loop})`);
    return isOneOf(type, TEXT) ? `"earlier-" + ${loop}` : this.inline(() => this.value(type, 0));
  }

  /** What a constructor, factory or builder gets for the object of this index. */
  private setting(
    parameter: Variable,
    siblings: Variable[],
    bindings: Bindings,
    index: number,
    method?: Method,
  ): string {
    const type = this.subject.types.of(parameter, bindings);
    const { name } = parameter;
    const isHost = parameter.owner === this.staging.host || parameter.owner.outer === this.staging.host;
    if (isOneOf(type, NUMBERS)) {
      if (/^(id|number|key)$|Id$|Number$/.test(name)) return numberValue(type, index + 1);
      const isWorkedOn =
        isHost ||
        this.staging.operations.some(({ changes }) => changes.some(({ field }) => field.owner === parameter.owner));
      return numberValue(type, usualSetting(name) ?? (!isWorkedOn ? index + 1 : this.staging.isTight ? 1 : 100));
    }
    if (isOneOf(type, TEXT)) {
      const samples =
        method && this.lambdaDepth === 0 ? textSamples(this.subject, this.subject.operation(method), parameter) : [];
      const isFirst = siblings.find((sibling) => sibling.type?.name === parameter.type?.name) === parameter;
      return samples[index % samples.length] ?? quote(isFirst ? word(index) : `${name}-${index + 1}`);
    }
    // Collaborators are shared, and data differs from object to object.
    const isCollaborator = type.decl
      ? type.decl.form !== 'enum' && type.decl.form !== 'record'
      : callbackSignature(type);
    return this.unlessUnused(type, parameter, () => this.value(type, isCollaborator ? 0 : index, name));
  }

  /** Null stands in for a value that cannot be made, when the calls of the test never look at it. */
  private unlessUnused(type: Type, parameter: Variable, make: () => string): string {
    const value = make();
    if (value !== blank(type) || isPrimitive(type)) return value;
    const isRead = (field: Variable | undefined) =>
      this.staging.operations.some(({ uses }) => uses.some((use) => use.field === field));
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

  private object(type: Type, decl: TypeDecl, index: number): string {
    if (this.underConstruction.includes(decl)) return 'null';
    const maker = this.underConstruction.length < DEEPEST ? makerOf(this.subject, decl) : undefined;
    if (!maker)
      return this.subject.sources.isVisible(decl) && decl === this.staging.host
        ? this.hold(type, index, type.name, blank(type))
        : blank(type);
    this.underConstruction.push(decl);
    const expression = this.make(maker, type, index);
    this.underConstruction.pop();
    if (isFresh(maker)) return this.hold(type, index, type.name, expression);
    // A constant needs no local. Nor does an accessor whose own first call is under test.
    const isUnderTest =
      maker.way === 'accessor' && this.staging.operations.some(({ method }) => method === maker.method);
    if (maker.way === 'accessor' && !isUnderTest)
      return index > 0 && maker.method.parameters.length === 0
        ? this.value(type, 0)
        : this.hold(type, index, type.name, expression);
    this.known.set(`${spell(type)}#${index}`, { type, expression });
    return expression;
  }

  private hold(type: Type, index: number, wish: string, value: string): string {
    return this.lambdaDepth > 0 ? value : this.declare(type, index, wish, value);
  }

  private make(maker: Maker, type: Type, index: number): string {
    const bindings = this.subject.types.bindings(type);
    const settings = (parameters: Variable[], method?: Method) => {
      // A generic factory or builder names its type variables as the class does.
      return parameters.map((parameter) => this.setting(parameter, parameters, bindings, index, method)).join(', ');
    };
    const invoke = (method: Method, typeArguments = '') =>
      method.form === 'constructor'
        ? `new ${spellDeclared(method.owner)}${typeArguments}(${settings(method.parameters, method)})`
        : `${spellDeclared(method.owner)}.${typeArguments}${method.name}(${settings(method.parameters, method)})`;
    switch (maker.way) {
      case 'constructor':
        return `new ${spellDeclared(maker.type)}${diamond(maker.type)}(${settings(maker.parameters, maker.method)})`;
      case 'factory':
      case 'accessor':
        return invoke(maker.method);
      case 'builder': {
        const typeArguments = type.args.length > 0 ? `<${type.args.map(spell).join(', ')}>` : '';
        const setters = maker.setters.map((setter) => `.${setter.name}(${settings(setter.parameters, setter)})`);
        return [
          invoke(maker.start, typeArguments),
          ...setters.filter((setter) => !setter.includes('fillIn(')),
          `.${maker.build.name}()`,
        ].join('\n        ');
      }
      case 'constant': {
        const field = maker.fields[index % maker.fields.length] as Variable;
        return `${spellDeclared(field.owner)}.${field.name}`;
      }
      case 'implementation':
        return this.implement(maker, type, settings(maker.method?.parameters ?? [], maker.method));
    }
  }

  private implement(
    { type: decl, abstract }: Maker & { way: 'implementation' },
    type: Type,
    superArguments: string,
  ): string {
    const { types } = this.subject;
    const bindings = types.bindings(type);
    const parametersOf = (method: Method) =>
      method.parameters.map((parameter) => ({ type: types.of(parameter, bindings), name: parameter.name }));
    const [only, ...others] = abstract;
    if (decl.form === 'interface' && only && others.length === 0 && only.typeParameters.length === 0) {
      return this.lambda(type, parametersOf(only), types.of(only, bindings));
    }
    const methods = abstract.map((method) => {
      const result = types.of(method, bindings);
      const parameters = parametersOf(method);
      const header = `public ${spell(result)} ${method.name}(${parameters.map((parameter) => `${spell(parameter.type)} ${parameter.name}`).join(', ')})`;
      return `@Override\n${header} ${result.name === 'void' ? '{}' : `{\n    return ${this.answer(parameters, result)};\n}`}`;
    });
    return `new ${spell(type)}(${superArguments}) {${methods.length > 0 ? `\n${indent(methods.join('\n\n'), '    ')}\n` : ''}}`;
  }

  private lambda(type: Type, parameters: { type: Type; name: string }[], result: Type): string {
    const named = parameters.map((parameter) => ({
      ...parameter,
      name: freeName(parameter.name, (taken) => this.names.has(taken)),
    }));
    for (const { name } of named) this.names.add(name);
    const body = result.name === 'void' ? this.reaction(type) : this.answer(named, result);
    if (this.lambdaDepth === 0) for (const { name } of named) this.names.delete(name);
    return `${named.length === 1 ? named[0]?.name : `(${named.map(({ name }) => name).join(', ')})`} -> ${body}`;
  }

  private reaction(callback: Type): string {
    if (!this.staging.countsCallbacks || this.lambdaDepth > 0) return '{}';
    const counter = this.name(`${callback.name}Calls`);
    this.counters.push(counter);
    this.statements.push(`AtomicInteger ${counter} = new AtomicInteger();`);
    return `${counter}.incrementAndGet()`;
  }

  /** What a stand-in returns: something that follows from its input where it can, and a new object each time. */
  private answer(parameters: { type: Type; name: string }[], result: Type): string {
    const echo = parameters.find(({ type }) => spell(type) === spell(result) && result.name !== 'Object');
    if (echo) return echo.name;
    const text = parameters.find(({ type }) => this.subject.types.isValue(type));
    if (text && result.name === 'String' && result.dimensions === 0) return `"for " + ${text.name}`;
    const value = this.inline(() => this.value(result, 0));
    return value === blank(result) ? 'null' : value;
  }

  private inline(make: () => string): string {
    this.lambdaDepth++;
    const value = make();
    this.lambdaDepth--;
    return value;
  }
}

const diamond = (type: TypeDecl) => (type.typeParameters.length > 0 ? '<>' : '');

function blank(type: Type): string {
  return `fillIn("${/^[AEIOU]/.test(type.name) ? 'an' : 'a'} ${type.name}")`;
}
