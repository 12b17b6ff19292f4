// The objects of one test, and the calls on them, as Java.
import type { Call, Method, TypeDecl, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import { freeName, indent } from '../fit/codeText';
import { triedCalls, type Site } from '../subject/flow';
import { callbacksOf } from '../subject/idioms';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import {
  isOneOf,
  NUMBERS,
  spell,
  spellDeclared,
  spellRaw,
  TEXT,
  words,
  type Bindings,
  type Type,
} from '../subject/types';
import { argumentFor, settingFor } from './arguments';
import { blank, callbackSignature, libraryValue, numberValue, word } from './libraryValues';
import { isFresh, makerOf, settersFor, type Maker } from './makers';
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
const FAILURE = 'throw new IllegalStateException("fails on purpose");';
const DEEPEST = 4;
const MOST_IDLE_METHODS = 3;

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
    const signature = callbackSignature(type);
    if (signature) {
      const parameters = signature.parameters.map((parameter, position) => ({
        type: parameter,
        name: position === 0 ? 'input' : 'other',
      }));
      return this.hold(
        type,
        index,
        wish,
        this.lambda(
          wish,
          parameters,
          signature.result,
          this.isCounted() && signature.result.name === 'void',
          this.mustFail(undefined, wish),
        ),
      );
    }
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
        if (this.isBulkyAndIdle(maker)) return stubOf(type);
        return this.implement(maker, type, settings(maker.method?.parameters ?? [], maker.method));
    }
  }

  /** A large interface that the calls only hold or pass on is not worth writing out. */
  private isBulkyAndIdle({ type, abstract }: Maker & { way: 'implementation' }): boolean {
    const isCalled = ({ name }: Method) =>
      this.staging.operations.some(({ libraryCalls }) =>
        libraryCalls.some(({ node }) => node.kind === 'call' && node.name === name),
      );
    return type.form === 'interface' && abstract.length > MOST_IDLE_METHODS && !abstract.some(isCalled);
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
    // A lambda that a stand-in returns would be the same object each time.
    if (
      decl.form === 'interface' &&
      only &&
      others.length === 0 &&
      only.typeParameters.length === 0 &&
      !this.isInline
    ) {
      return this.lambda(
        only.name,
        parametersOf(only),
        types.of(only, bindings),
        this.isCounted(only),
        this.mustFail(only),
      );
    }
    const methods = abstract.map((method) => {
      const result = types.of(method, bindings);
      const parameters = parametersOf(method);
      const header = `public ${spell(result)} ${method.name}(${parameters.map((parameter) => `${spell(parameter.type)} ${parameter.name}`).join(', ')})`;
      const statements = [
        ...(this.isCounted(method) ? [`${this.count(method.name)};`] : []),
        ...(this.mustFail(method)
          ? [FAILURE]
          : result.name === 'void'
            ? []
            : [
                `return ${result.decl === decl && result.dimensions === 0 ? 'this' : this.answer(parameters, result)};`,
              ]),
      ];
      return `@Override\n${header} ${statements.length > 0 ? `{\n${indent(statements.join('\n'), '    ')}\n}` : '{}'}`;
    });
    return `new ${spell(type)}(${superArguments}) {${methods.length > 0 ? `\n${indent(methods.join('\n\n'), '    ')}\n` : ''}}`;
  }

  private lambda(
    callback: string,
    parameters: { type: Type; name: string }[],
    result: Type,
    isCounted: boolean,
    fails: boolean,
  ): string {
    const named = parameters.map((parameter) => ({
      ...parameter,
      name: freeName(parameter.name, (taken) => this.names.has(taken)),
    }));
    for (const { name } of named) this.names.add(name);
    const count = isCounted && !fails ? this.count(callback) : undefined;
    const answer = result.name === 'void' ? undefined : this.answer(named, result);
    const body = fails
      ? `{\n    ${FAILURE}\n}`
      : count && answer
        ? `{\n    ${count};\n${indent(`return ${answer};`, '    ')}\n}`
        : (count ?? answer ?? '{}');
    if (this.lambdaDepth === 0) for (const { name } of named) this.names.delete(name);
    return `${named.length === 1 ? named[0]?.name : `(${named.map(({ name }) => name).join(', ')})`} -> ${body}`;
  }

  /** Without a method, for one of the JDK's functional interfaces. */
  private isCounted(method?: Method): boolean {
    const { operations, countsCallbacks = false } = this.staging;
    const isCalled = ({ node }: Site) => !method || (node.kind === 'call' && node.name === method.name);
    return countsCallbacks && !this.isInline && operations.some((one) => callbacksOf(this.subject, one).some(isCalled));
  }

  /** Whether the code under test runs only when this callback throws. One of the JDK's is known by its variable. */
  private mustFail(method?: Method, variable?: string): boolean {
    const isOnIt = ({ name, receiver }: Call) =>
      method ? name === method.name : receiver !== undefined && 'name' in receiver && receiver.name === variable;
    return [...(this.staging.goals?.values() ?? [])].some((goal) => goal && triedCalls(goal).some(isOnIt));
  }

  private count(callback: string): string {
    const counter = this.name(`${callback}Calls`);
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

  inline(make: () => string): string {
    this.lambdaDepth++;
    const value = make();
    this.lambdaDepth--;
    return value;
  }
}

const stubOf = (type: Type) => `stub(${spellRaw(type)}.class)`;
