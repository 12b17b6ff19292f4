// What the JDK's everyday classes do, as far as a rehearsal needs it. All else gives an unknown value.
import { Callback, ClassValue, compare, Foreign, Group, Instance, isNumber, isVague } from '../values';
import { raise, Table, type Value } from '../values';
import { Abandoned, type World } from '../world';
import { collectionFactories, createCollection, groupMethods, tableMethods } from './collections';
import { holderMethods, initialValueOf } from './holders';
import { CONSTANTS, numberFactories, numberMethods } from './numbers';
import { formatMethods, parseNumber, textFactories, textMethods } from './text';

/** By name. Names that do the same share a key, with spaces between them. */
export type Methods = Record<string, (...args: Value[]) => Value>;

function pick(methods: Methods, name: string) {
  const key = Object.keys(methods).find((names) => ` ${names} `.includes(` ${name} `));
  return key === undefined ? undefined : methods[key];
}

/** Whether a library that is given this may change it or run its code. */
const isExposed = (value: Value) =>
  value instanceof Group ||
  value instanceof Table ||
  value instanceof Callback ||
  (value instanceof Instance && !value.constant);

/** An unknown method may refuse what it is given, or change it, or call it. */
function unknownCall(world: World, name: string, values: Value[]): undefined {
  if (/^(print\w*|log|trace|debug|info|warn\w*|error|fine\w*|severe|getLogger)$/.test(name)) return undefined;
  if (values.length > 0) world.mayHaveThrown = true;
  return values.some(isExposed) ? world.guess() : undefined;
}

export function callOn(world: World, receiver: Value, name: string, args: Value[]): Value {
  if (/^(wait|await\w*)$/.test(name)) throw new Abandoned();
  if (isVague(receiver)) return unknownCall(world, name, args);
  const lookUp = () => pick(methodsOf(world, receiver), name) ?? pick(objectMethods(world, receiver), name);
  const method = lookUp();
  if (!method) {
    if (receiver instanceof Callback) return world.apply(receiver, ...args);
    const hasState = receiver instanceof Instance || (receiver instanceof Foreign && receiver.value !== undefined);
    return hasState ? world.guess() : unknownCall(world, name, [receiver, ...args]);
  }
  const isCollection = receiver instanceof Group || receiver instanceof Table;
  if (!isCollection && !(receiver instanceof Foreign)) return args.some(isVague) ? undefined : method(...args);
  // Other threads can come between the items of a walk, and must be able to wait for a lock.
  if (/^(forEach|(try|un)?[lL]ock\w*)$/.test(name)) return method(...args);
  // The other thread may run first, and a method holds what its object was when it was looked up.
  const run = () => world.threads.atomically(() => lookUp()?.(...args));
  return /^(Synchronized|Vector|Stack|Hashtable)/.test(receiver.kind) ? world.threads.holding(receiver, run) : run();
}

function methodsOf(world: World, receiver: Value): Methods {
  if (typeof receiver === 'string') return textMethods(world, receiver);
  if (isNumber(receiver)) return numberMethods(world, receiver);
  if (receiver instanceof Group) return groupMethods(world, receiver);
  if (receiver instanceof Table) return tableMethods(world, receiver);
  if (receiver instanceof Foreign) return formatMethods(world, receiver) ?? holderMethods(world, receiver);
  if (!(receiver instanceof Instance)) return {};
  const { constant, type, fields } = receiver;
  if (constant) return { name: () => constant.name, ordinal: () => BigInt(constant.ordinal) };
  return Object.fromEntries(type.form === 'record' ? [...fields].map(([name, value]) => [name, () => value]) : []);
}

function objectMethods(world: World, receiver: Value): Methods {
  return {
    equals: (other) => world.equal(receiver, other),
    'toString toPlainString': () => world.print(receiver),
    compareTo(other) {
      world.hint(receiver, other);
      world.hint(other, receiver);
      const order = compare(receiver, other);
      return order === undefined ? undefined : BigInt(order);
    },
    booleanValue: () => receiver,
    'notify notifyAll signal signalAll hashCode getClass getMessage': () => undefined,
  };
}

export function callStatic(world: World, { name: type, decl }: ClassValue, name: string, args: Value[]): Value {
  if (decl?.form === 'enum' && /^(values|valueOf)$/.test(name)) {
    const constants = [...world.staticsOf(decl).values()].filter((one) => one instanceof Instance && one.constant);
    if (name === 'values') return new Group('array', constants);
    return (
      constants.find((one) => world.equal(args[0], (one as Instance).constant?.name)) ??
      raise('IllegalArgumentException')
    );
  }
  const call = `${type}.${name}`;
  const forAnyValue = pick(checks(world), name) ?? pick(collectionFactories(world), call);
  if (forAnyValue) return forAnyValue(...args);
  const method =
    pick(numberFactories(world, type), call) ??
    pick(numberFactories(world, type), name) ??
    pick(textFactories(world), call);
  if (!method) return unknownCall(world, name, args);
  return args.includes(undefined) ? undefined : method(...args);
}

/** Those of `Objects`, and their like in other libraries. */
function checks(world: World): Methods {
  const unlessUnknown = (value: Value, answer: Value) => (value === undefined ? undefined : answer);
  return {
    'requireNonNull checkNotNull notNull': (value) => (value === null ? raise('NullPointerException') : value),
    'checkArgument isTrue': (holds) => (holds === false ? raise('IllegalArgumentException') : undefined),
    'checkState state': (holds) => (holds === false ? raise('IllegalStateException') : undefined),
    requireNonNullElse: (value, fallback) => (value === null ? fallback : value),
    isNull: (value) => unlessUnknown(value, value === null),
    nonNull: (value) => unlessUnknown(value, value !== null),
    equals: (a, b) => (a instanceof Group ? world.print(a) === world.print(b) : world.equal(a, b)),
    cast: (value) => value,
  };
}

export function createForeign(world: World, type: string, args: Value[]): Value {
  const [first] = args;
  if (/^Big(Decimal|Integer)$/.test(type))
    return typeof first === 'string' ? parseNumber(world, first, type) : isNumber(first) ? Number(first) : undefined;
  if (type === 'Date') return args.length === 0 ? world.now() : first;
  if (type === 'String') return typeof first === 'string' ? first : undefined;
  if (typeof first === 'string' && !/Exception$|^StringB|^Atomic/.test(type)) world.mayHaveThrown = true;
  if (/Thread$|Task$/.test(type) || args.some((arg) => arg instanceof Callback)) world.guess();
  return createCollection(world, type, args) ?? new Foreign(type, initialValueOf(type, args));
}

export function constantOf(type: string, name: string): Value {
  if (/^(DayOfWeek|Month|Locale|TimeUnit|ChronoUnit|RoundingMode|StandardCharsets|ZoneOffset)$/.test(type)) return name;
  const constant = CONSTANTS[`${type}.${name}`] ?? CONSTANTS[name];
  return type === 'BigDecimal' && isNumber(constant) ? Number(constant) : constant;
}
