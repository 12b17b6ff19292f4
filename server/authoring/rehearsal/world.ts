// One play of a test: the project's classes and objects, and what was noticed on the way.
import type { Method, Node, TypeDecl, TypeRef, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import type { Sources } from '../subject/sources';
import { evaluate } from './expressions';
import { execute } from './statements';
import { Threads } from './threads';
import { Callback, ClassValue, compare, convert, defaultOf, Foreign, Group, Instance, isNumber } from './values';
import { isSame, isVague, Table, UNKNOWN_TEXT, type Scope, type Value } from './values';

/** The play is too long, too deep or waits for something, and so tells nothing. */
export class Abandoned extends Error {}

/** The code compared `seen` with `wanted`, or would have accepted that in its place. */
export interface Hint {
  seen: Value;
  wanted: Value;
}

/** The steps that are left for all plays of a search. */
export interface Budget {
  steps: number;
}

/** So late that what lies ahead in a rehearsal still does when the test is run. */
export const START_OF_TIME = BigInt(Date.UTC(2100, 0));
const SLOW_MILLIS = 25n;
const DEEPEST_CALL = 60;
const MOST_HINTS = 400;

export class World {
  readonly threads = new Threads();
  readonly hints: Hint[] = [];
  /** Something unknown has decided what happened, so Java may do otherwise. */
  hasGuessed = false;
  /** A library's method that is not known here has been given something, which it may refuse. */
  mayHaveThrown = false;
  /** Numbers the values that are new each time. */
  serial = 0;
  isSlow = false;
  private time = START_OF_TIME;
  private readonly statics = new Map<TypeDecl, Map<string, Value>>();
  private depth = 0;

  constructor(
    readonly sources: Sources,
    private readonly budget: Budget,
    /** Where an unknown condition leaves the choice, the play heads for these. */
    readonly goals: Node[],
    private readonly onVisit: (node: Node) => void,
    /** The methods that the test itself declares or imports. */
    readonly helperNamed: (name: string) => ((...args: Value[]) => Value) | undefined,
  ) {}

  visit(node: Node): void {
    this.spend(1);
    this.onVisit(node);
  }

  spend(steps: number): void {
    if ((this.budget.steps -= steps) < 0) throw new Abandoned();
  }

  now(): bigint {
    return (this.time += this.isSlow ? SLOW_MILLIS : 0n);
  }

  guess(): undefined {
    this.hasGuessed = true;
  }

  hint(seen: Value, wanted: Value): void {
    if (this.hints.length < MOST_HINTS && !isVague(seen) && !isVague(wanted)) this.hints.push({ seen, wanted });
  }

  /** The static fields of a class, which is initialised on first use. */
  staticsOf(type: TypeDecl): Map<string, Value> {
    const known = this.statics.get(type);
    if (known) return known;
    const fields = new Map(type.fields.filter((field) => has(field, 'static')).map(emptyField));
    this.statics.set(type, fields);
    this.threads.atomically(() => this.invoke(type.classInit, undefined, []));
    return fields;
  }

  create(type: TypeDecl, args: Value[], around?: Scope): Instance {
    const instance = new Instance(type, around);
    for (const member of this.sources.lineage(type)) {
      this.staticsOf(member);
      for (const field of member.fields) if (!has(field, 'static')) instance.fields.set(...emptyField(field));
    }
    this.construct(instance, type, args);
    return instance;
  }

  construct(self: Instance, type: TypeDecl, args: Value[]): void {
    const constructors = type.methods.filter(({ form }) => form === 'constructor');
    const constructor = this.choose(constructors, args);
    const scope = this.scopeOf(constructor ?? type.instanceInit, self, args);
    const statements = constructor?.body?.statements ?? [];
    const [head] = statements;
    const call = head?.kind === 'expression' && head.expression.kind === 'call' ? head.expression : undefined;
    const chained = call && /^(this|super)$/.test(call.name) ? call : undefined;
    const passed = chained?.args.map((arg) => evaluate(this, arg, scope)) ?? (type.form === 'anonymous' ? args : []);
    this.nested(() => {
      if (chained?.name === 'this') this.construct(self, type, passed);
      else {
        const parent = type.superclass && this.sources.typeNamed(type.superclass.name, type);
        if (parent) this.construct(self, parent, passed);
        this.invoke(type.instanceInit, self, []);
      }
      for (const statement of statements.slice(chained ? 1 : 0)) if (execute(this, statement, scope)) break;
    });
    // The compiler, or Lombok, stores the arguments of a constructor that has no code for that.
    const open = type.fields.filter((field) => !has(field, 'static') && !field.initializer);
    const isCompact = type.form === 'record' && constructor?.parameters[0]?.start === open[0]?.start;
    if (type.form === 'anonymous' || (constructor && !isCompact)) return;
    const values = constructor?.parameters.map((parameter) => scope.locals.get(parameter)) ?? args;
    const filled = open.length === values.length ? open : open.filter((field) => has(field, 'final'));
    filled.forEach((field, index) => self.fields.set(field.name, convert(values[index], typeNameOf(field))));
  }

  /** The method with code that a call on this type runs. */
  methodOf(type: TypeDecl, name: string, args: Value[], isSuper = false): Method | undefined {
    const lineage = this.sources.lineage(type).slice(isSuper ? 1 : 0);
    const named = lineage.flatMap(({ methods }) => methods.filter((method) => method.name === name && method.body));
    return this.choose(named, args);
  }

  invoke(method: Method, self: Instance | undefined, args: Value[]): Value {
    const run = () => {
      this.visit(method);
      const exit = method.body && execute(this, method.body, this.scopeOf(method, self, args));
      return convert(exit?.value, method.returnType?.dimensions ? undefined : method.returnType?.name);
    };
    const monitor = has(method, 'static') ? method.owner.qualifiedName : self;
    return this.nested(has(method, 'synchronized') ? () => this.threads.holding(monitor, run) : run);
  }

  /** Calls a lambda, or the one method of an object that stands for one. */
  apply(callback: Value, ...args: Value[]): Value {
    if (callback instanceof Callback) return this.nested(() => callback.call(...args));
    const methods = callback instanceof Instance && callback.type.form === 'anonymous' ? callback.type.methods : [];
    return methods.length === 1 && methods[0] ? this.invoke(methods[0], callback as Instance, args) : this.guess();
  }

  /** Java's `equals`. */
  equal(a: Value, b: Value): boolean {
    this.spend(1);
    if (isVague(a) || isVague(b)) this.guess();
    if (isSame(a, b)) return true;
    this.hint(a, b);
    const allEqual = (these: Value[], those: Value[]) =>
      these.length === those.length && these.every((one, index) => this.equal(one, those[index]));
    if (a instanceof Instance && b instanceof Instance) {
      if (this.methodOf(a.type, 'equals', [b])) this.guess();
      const byContent = a.type.form === 'record' || this.methodOf(a.type, 'equals', [b]) !== undefined;
      return (
        byContent && a.type === b.type && this.nested(() => allEqual([...a.fields.values()], [...b.fields.values()]))
      );
    }
    if (a instanceof Group && b instanceof Group) return a.kind !== 'array' && allEqual(itemsOf(a), itemsOf(b));
    if (a instanceof Table && b instanceof Table) return this.print(a) === this.print(b);
    // Such as two URIs.
    if (a instanceof Foreign && b instanceof Foreign && a.kind === b.kind && a.kind !== 'Object') this.guess();
    return false;
  }

  /** Equal values print alike, though not always as Java prints them. */
  print(value: Value): string {
    if (value === undefined) return UNKNOWN_TEXT;
    if (value === null || typeof value !== 'object') return String(value);
    const printAll = (values: Value[]) => this.nested(() => values.map((item) => this.print(item)));
    if (value instanceof Group) return `[${printAll(itemsOf(value)).join(', ')}]`;
    if (value instanceof Table)
      return `{${value.entries
        .map((entry) => printAll(entry).join('='))
        .sort()
        .join(', ')}}`;
    if (value instanceof ClassValue) return value.name;
    if (value instanceof Foreign) return this.print(value.value);
    if (value instanceof Callback) return UNKNOWN_TEXT;
    const own = this.methodOf(value.type, 'toString', []);
    if (own) return this.print(this.invoke(own, value, []));
    if (value.type.form === 'record') return `${value.type.name}[${printAll([...value.fields.values()]).join(', ')}]`;
    return value.constant?.name ?? UNKNOWN_TEXT;
  }

  private nested<Result>(action: () => Result): Result {
    if (++this.depth > DEEPEST_CALL) throw new Abandoned();
    try {
      return action();
    } finally {
      this.depth--;
    }
  }

  private scopeOf(method: Method, self: Instance | undefined, args: Value[]): Scope {
    const { parameters } = method;
    const rest = args.slice(parameters.length - 1);
    const isSpread = method.isVarargs && !(rest.length === 1 && rest[0] instanceof Group && rest[0].kind === 'array');
    const values = isSpread ? [...args.slice(0, parameters.length - 1), new Group('array', rest)] : args;
    const locals = new Map(self?.around?.locals);
    parameters.forEach((parameter, index) => locals.set(parameter, convert(values[index], typeNameOf(parameter))));
    return { owner: method.owner, self, locals };
  }

  /** The nearest overload that the arguments fit. */
  private choose(methods: Method[], args: Value[]): Method | undefined {
    const takes = ({ parameters, isVarargs }: Method) =>
      isVarargs ? args.length >= parameters.length - 1 : args.length === parameters.length;
    const candidates = methods.filter(takes).sort((a, b) => Number(a.isVarargs) - Number(b.isVarargs));
    if (candidates.length < 2) return candidates[0];
    const fitting = candidates.filter(({ parameters }) =>
      parameters.every(({ type }, index) => type && this.fits(args[index], type)),
    );
    const [best = candidates[0], ...rivals] = fitting;
    if (fitting.length === 0 || rivals.some(({ owner }) => owner === best?.owner)) this.guess();
    return best;
  }

  private fits(value: Value, { name, dimensions }: TypeRef): boolean {
    if (value instanceof Group && value.kind === 'array') return dimensions > 0;
    if (value === undefined || value === null || /^(Object|\p{Lu}\d?)$/u.test(name)) return true;
    if (dimensions > 0) return false;
    if (value instanceof Instance) return this.sources.lineage(value.type).some((type) => name.endsWith(type.name));
    if (typeof value === 'string') return /^(String|Char|char)/.test(name);
    if (typeof value === 'boolean') return /^boolean$/i.test(name);
    const isNumeric = /^(int|long|short|byte|double|float|Number|Big|Duration|Instant|Date|LocalDate)/i.test(name);
    return isNumber(value) ? isNumeric : !isNumeric && !/^(String|boolean)$/.test(name);
  }
}

/** Undefined for an array, or where no type is written. */
export const typeNameOf = ({ type }: Variable) => (type?.dimensions ? undefined : type?.name);

const emptyField = (field: Variable): [string, Value] => [field.name, defaultOf(typeNameOf(field))];

/** The order of a hash set's items does not depend on the order in which they came. */
function itemsOf({ kind, items }: Group): Value[] {
  return /(?<!Linked)HashSet$/.test(kind) ? items.toSorted((a, b) => compare(a, b) ?? 0) : items;
}
