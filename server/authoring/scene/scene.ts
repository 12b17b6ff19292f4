// The objects of one test, and the calls on them, as Java.
import type { Method, TypeDecl, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import { freeName } from '../fit/codeText';
import type { Site } from '../subject/flow';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { isOneOf, NUMBERS, spell, spellDeclared, TEXT, words, type Bindings, type Type } from '../subject/types';
import { argumentFor, settingFor } from './arguments';
import { blank, libraryValue, numberValue, word } from './libraryValues';
import { isFresh, makerOf, settersFor, type Maker } from './makers';
import { implement, libraryLambda, stubOf } from './standIns';
import { quote } from './textSamples';

/** Which values a call gets. Equal numbers give equal values, in any call of the scene. */
export interface Choice {
  key?: number;
  /** Moves only the keys that pick something inside an entry. */
  innerKey?: number;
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
  /** The place that each of them has to reach. */
  goals?: ReadonlyMap<Operation, Site | undefined>;
  /** Limits are 1, so that the second call meets them. Otherwise they leave room. */
  isTight?: boolean;
  /** Keeps the keys of tests on static state apart. */
  keyOffset?: number;
  /** Callbacks that are called for their effect count their calls. */
  countsCallbacks?: boolean;
}

const RESERVED =
  words(`abstract assert boolean break byte case catch char class const continue default do double else enum
  extends final finally float for goto if implements import instanceof int interface long native new null package private
  protected public record return short static super switch synchronized this throw throws transient true false try var void
  volatile while yield order results result before after first second alone together instances start step i settled atOnce repeated whole oneWay
  otherWay afterOne afterTwo`);
const DEEPEST = 4;

export class Scene {
  readonly statements: string[] = [];
  /** The locals that count a callback's calls. */
  readonly counters: string[] = [];
  /** The first text that a call was given to store. */
  firstText?: string;
  /** By type and index. */
  private readonly known = new Map<string, SceneObject>();
  private readonly names = new Set(RESERVED);
  private readonly underConstruction: TypeDecl[] = [];

  private lambdaDepth = 0;

  constructor(
    readonly subject: Subject,
    readonly staging: Staging,
  ) {}

  /** Whether values are being written inside a lambda, where no local can be declared for them. */
  get isInline(): boolean {
    return this.lambdaDepth > 0;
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
        ? `new ${spellDeclared(method.owner)}${this.diamond(method.owner)}`
        : `${receiver?.expression ?? this.receiver(method, choice.receiver)}.${method.name}`;
    const bindings = receiver ? this.subject.types.bindings(receiver.type) : this.bindingsFor(method);
    return `${target}(${method.parameters.map((parameter) => argumentFor(this, operation, parameter, bindings, choice)).join(', ')})`;
  }

  argument(operation: Operation, parameter: Variable, choice: Choice): string {
    return argumentFor(this, operation, parameter, this.bindingsFor(operation.method), choice);
  }

  value(type: Type, index: number, wish = type.name): string {
    const known = this.known.get(`${spell(type)}#${index}`);
    if (known && this.lambdaDepth === 0) return known.expression;
    if (isOneOf(type, NUMBERS)) return numberValue(type, index + 1);
    if (isOneOf(type, TEXT))
      return this.lambdaDepth > 0 && type.name === 'Object' ? 'new Object()' : quote(word(index));
    const lambda = libraryLambda(this, type, wish);
    if (lambda) return this.hold(type, index, wish, lambda);
    if (type.decl && type.dimensions === 0) return this.object(type, type.decl, index);
    return this.libraryValue(type, index) ?? blank(type);
  }

  private libraryValue(type: Type, index: number): string | undefined {
    // Whatever the code under test does to a file, it must not be one of the user's.
    if (/^java\.(nio\.file\.Path|io\.File)$/.test(type.qualified ?? '') && type.dimensions === 0) {
      const file = `Files.createTempFile("${word(index)}", ".tmp")${type.name === 'File' ? '.toFile()' : ''}`;
      if (this.isInline) return undefined;
      const name = this.declare(type, index, 'file', file);
      this.statements.push(`${name}${type.name === 'File' ? '' : '.toFile()'}.deleteOnExit();`);
      return name;
    }
    return libraryValue(type, index, this.staging.isTight ? 1 : 2, (element, position) =>
      this.value(element, position),
    );
  }

  private diamond(type: TypeDecl): string {
    return this.subject.types.declared(type).args.length > 0 ? '<>' : '';
  }

  private bindingsFor(method: Method): Bindings {
    return this.subject.types.bindings(this.subject.types.declared(this.receiverClass(method)));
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
    if (isFresh(maker)) return this.populate(this.hold(type, index, type.name, expression), maker, type, index);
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

  /** Fills in a bean that the calls only read. */
  private populate(bean: string, maker: Maker, type: Type, index: number): string {
    if (this.isInline || maker.way !== 'constructor' || maker.type !== type.decl || maker.parameters.length > 0)
      return bean;
    const bindings = this.subject.types.bindings(type);
    for (const setter of settersFor(this.subject, maker.type, this.staging.operations)) {
      const values = setter.parameters.map((one) => settingFor(this, one, setter.parameters, bindings, index, setter));
      this.statements.push(`${bean}.${setter.name}(${values.join()});`);
    }
    return bean;
  }

  private hold(type: Type, index: number, wish: string, value: string): string {
    return this.lambdaDepth > 0 ? value : this.declare(type, index, wish, value);
  }

  private make(maker: Maker, type: Type, index: number): string {
    const bindings = this.subject.types.bindings(type);
    const settings = (parameters: Variable[], method?: Method) => {
      // A generic factory or builder names its type variables as the class does.
      return parameters.map((parameter) => settingFor(this, parameter, parameters, bindings, index, method)).join(', ');
    };
    const invoke = (method: Method, typeArguments = '') =>
      method.form === 'constructor'
        ? `new ${spellDeclared(method.owner)}${typeArguments}(${settings(method.parameters, method)})`
        : `${spellDeclared(method.owner)}.${typeArguments}${method.name}(${settings(method.parameters, method)})`;
    switch (maker.way) {
      case 'constructor':
        return `new ${spellDeclared(maker.type)}${this.diamond(maker.type)}(${settings(maker.parameters, maker.method)})`;
      case 'factory':
      case 'accessor':
        return invoke(maker.method);
      case 'product':
        return `${this.receiver(maker.method)}.${maker.method.name}(${settings(maker.method.parameters, maker.method)})`;
      case 'builder': {
        const typeArguments = type.args.length > 0 ? `<${type.args.map(spell).join(', ')}>` : '';
        const setters = maker.setters.map((setter) => `.${setter.name}(${settings(setter.parameters, setter)})`);
        return [
          maker.start
            ? invoke(maker.start, typeArguments)
            : `new ${spellDeclared(maker.build.owner)}${typeArguments}()`,
          ...setters.filter((setter) => !setter.includes('fillIn(')),
          `.${maker.build.name}()`,
        ].join('\n        ');
      }
      case 'constant': {
        const field = maker.fields[index % maker.fields.length] as Variable;
        return `${spellDeclared(field.owner)}.${field.name}`;
      }
      case 'stub':
        return stubOf(type);
      case 'implementation':
        return implement(this, maker, type, () => settings(maker.method?.parameters ?? [], maker.method));
    }
  }

  /** Gives a lambda's parameters free names, which stay taken while its body is written. */
  withParameters<Parameter extends { name: string }>(
    wished: Parameter[],
    write: (named: Parameter[]) => string,
  ): string {
    const named = wished.map((one) => ({ ...one, name: freeName(one.name, (taken) => this.names.has(taken)) }));
    for (const { name } of named) this.names.add(name);
    const text = write(named);
    if (this.lambdaDepth === 0) for (const { name } of named) this.names.delete(name);
    return text;
  }

  inline(make: () => string): string {
    this.lambdaDepth++;
    const value = make();
    this.lambdaDepth--;
    return value;
  }
}
