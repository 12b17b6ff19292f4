// The values of a rehearsal. Whole numbers are bigints, and so are times and durations, in milliseconds. Decimals are
// numbers, a char is a string, and undefined is a value that cannot be known here.
import type { TypeDecl, Variable } from '../../java/ast';

export type Value = bigint | number | boolean | string | null | undefined | Thing;
export type Thing = Instance | Callback | Group | Table | Foreign | ClassValue;

/** Where code runs. */
export interface Scope {
  owner: TypeDecl;
  self?: Instance;
  locals: Map<Variable, Value>;
}

/** An object of one of the project's classes, or of one in the test. */
export class Instance {
  readonly fields = new Map<string, Value>();
  constant?: { name: string; ordinal: number };

  constructor(
    readonly type: TypeDecl,
    /** What an inner or anonymous class sees around it. */
    readonly around?: Scope,
  ) {}
}

export class Callback {
  constructor(readonly call: (...args: Value[]) => Value) {}
}

/** A list, set, queue, array, stream, optional or iterator. `kind` is the name of its class. */
export class Group {
  /** Tells the collection behind a view or an iterator that an item is gone. */
  onRemove?: (item: Value, index: number) => void;
  /** Throws if the collection behind a view or an iterator has changed meanwhile. */
  checkUnchanged?: () => void;

  constructor(
    public kind: string,
    public items: Value[] = [],
  ) {}
}

export class Table {
  constructor(
    public kind: string,
    /** Each is a key and its value. */
    public entries: [Value, Value][] = [],
  ) {}
}

/** Any other object of a library, with the one thing that matters about it: an atomic's value, a format's pattern. */
export class Foreign {
  constructor(
    readonly kind: string,
    public value?: Value,
  ) {}
}

export class ClassValue {
  constructor(
    readonly name: string,
    readonly decl?: TypeDecl,
  ) {}
}

/** A Java exception on its way up. */
export class Thrown extends Error {
  constructor(readonly value: Value) {
    super();
  }
}

export function raise(exception: string): never {
  throw new Thrown(new Foreign(exception));
}

/** Stands in text for a value that is not known. */
export const UNKNOWN_TEXT = '\uFFFD';

export const isNumber = (value: Value) => typeof value === 'bigint' || typeof value === 'number';
export const isVague = (value: Value) =>
  value === undefined || (typeof value === 'string' && value.includes(UNKNOWN_TEXT));

/** Java's `==`, apart from texts, which compare by content. */
export function isSame(a: Value, b: Value): boolean {
  if (isNumber(a) && isNumber(b)) return a >= b && a <= b;
  return a instanceof ClassValue && b instanceof ClassValue ? a.name === b.name : a === b;
}

/** Undefined unless both are numbers, texts or enum constants. */
export function compare(a: Value, b: Value): number | undefined {
  if (a instanceof Instance && b instanceof Instance) return compare(a.constant?.ordinal, b.constant?.ordinal);
  const isOrdered = (isNumber(a) && isNumber(b)) || (typeof a === 'string' && typeof b === 'string');
  return isOrdered ? Number(a > b) - Number(a < b) : undefined;
}

/** The value as a variable of this type holds it. */
export function convert(value: Value, type: string | undefined): Value {
  if (type === 'double' || type === 'float') return isNumber(value) ? Number(value) : value;
  if (type === 'char' && typeof value === 'bigint') return String.fromCharCode(Number(value));
  const bits = { long: 64, int: 32, short: 16, byte: 8 }[type ?? ''];
  const number = typeof bits === 'number' ? numberOf(value) : undefined;
  if (number === undefined || !bits) return value;
  if (typeof number === 'bigint') return BigInt.asIntN(bits, number);
  return Number.isFinite(number) ? BigInt(Math.trunc(number)) : undefined;
}

export function defaultOf(type: string | undefined): Value {
  return type === 'boolean' ? false : /^[a-z]+$/.test(type ?? '') ? convert(0n, type) : null;
}

function numberOf(value: Value): bigint | number | undefined {
  if (typeof value === 'string' && value.length === 1 && !isVague(value)) return BigInt(value.charCodeAt(0));
  return isNumber(value) ? value : undefined;
}

const ON_WHOLE: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? raise('ArithmeticException') : a / b),
  '%': (a, b) => (b === 0n ? raise('ArithmeticException') : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
  '>>>': (a, b) => BigInt.asUintN(64, a) >> (b & 63n),
};
const ON_DECIMALS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** Arithmetic, order and the logic that does not short-circuit. */
export function operate(operator: string, left: Value, right: Value): Value {
  if (left === null || right === null) raise('NullPointerException');
  if (typeof left === 'boolean' && typeof right === 'boolean')
    return operator === '&' ? left && right : operator === '|' ? left || right : left !== right;
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a === undefined || b === undefined) return undefined;
  if (/^[<>]=?$/.test(operator))
    return (operator.startsWith('<') ? a < b : a > b) || (operator.endsWith('=') && isSame(a, b));
  if (typeof a === 'number' || typeof b === 'number') return ON_DECIMALS[operator]?.(Number(a), Number(b));
  return convert(ON_WHOLE[operator]?.(a, b), 'long');
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', s: ' ', 0: '\0' };

/** The value of a literal, as it is written. */
export function literalValue(text: string): Value {
  if (text.startsWith('"""')) return undefined;
  if (/^["']/.test(text)) {
    return text
      .slice(1, -1)
      .replace(/\\(u[\da-fA-F]{4}|.)/g, (_, code: string) =>
        code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
      );
  }
  if (/^(true|false|null)$/.test(text)) return text === 'null' ? null : text === 'true';
  const digits = text.replace(/_|l$/gi, '');
  if (/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits)) return convert(BigInt(digits.replace(/^0(?=[0-7]+$)/, '0o')), 'long');
  const decimal = Number(digits.replace(/[df]$/i, ''));
  return Number.isNaN(decimal) ? undefined : decimal;
}
