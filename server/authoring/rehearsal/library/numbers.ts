// Numbers, and the times and durations that count as numbers of milliseconds.
import { compare, convert, isNumber, operate, raise, type Value } from '../values';
import type { World } from '../world';
import type { Methods } from '.';
import { parseNumber } from './text';

export const CONSTANTS: Record<string, Value> = {
  ZERO: 0n,
  ONE: 1n,
  TEN: 10n,
  EPOCH: 0n,
  'Boolean.TRUE': true,
  'Boolean.FALSE': false,
  'Integer.MAX_VALUE': 2n ** 31n - 1n,
  'Integer.MIN_VALUE': -(2n ** 31n),
  'Long.MAX_VALUE': 2n ** 63n - 1n,
  'Long.MIN_VALUE': -(2n ** 63n),
  'Double.MAX_VALUE': Number.MAX_VALUE,
  'Double.POSITIVE_INFINITY': Infinity,
  'Double.NEGATIVE_INFINITY': -Infinity,
  'Double.NaN': NaN,
};

const UNITS = { Millis: 1n, Seconds: 1000n, Minutes: 60_000n, Hours: 3_600_000n, Days: 86_400_000n };

const forEachUnit = (methodsFor: (unit: string, millis: bigint) => Methods) =>
  Object.fromEntries(Object.entries(UNITS).flatMap(([unit, millis]) => Object.entries(methodsFor(unit, millis))));

function ordered(world: World, operator: string, a: Value, b: Value): Value {
  world.hint(a, b);
  world.hint(b, a);
  return operate(operator, a, b);
}

const extreme = (sign: number, a: Value, b: Value) => ((compare(a, b) ?? 0) * sign >= 0 ? a : b);

export function numberMethods(world: World, number: bigint | number): Methods {
  return {
    'add plus': (other, ...unit) => (unit.length > 0 ? undefined : operate('+', number, other)),
    'subtract minus': (other, ...unit) => (unit.length > 0 ? undefined : operate('-', number, other)),
    'multiply multipliedBy': (other) => operate('*', number, other),
    'divide dividedBy': (other) => operate('/', number, other),
    'negate negated': () => -number,
    abs: () => extreme(1, number, -number),
    min: (other) => extreme(-1, number, other),
    max: (other) => extreme(1, number, other),
    signum: () => BigInt(compare(number, 0) ?? 0),
    isZero: () => Number(number) === 0,
    isNegative: () => number < 0,
    'isAfter after': (other) => ordered(world, '>', number, other),
    'isBefore before': (other) => ordered(world, '<', number, other),
    'intValue longValue intValueExact longValueExact': () => convert(number, 'long'),
    'doubleValue floatValue': () => Number(number),
    'setScale stripTrailingZeros toEpochMilli getTime toInstant instant millis': () => number,
    'getSeconds getEpochSecond': () => operate('/', number, 1000n),
    toNanos: () => operate('*', number, 1_000_000n),
    ...forEachUnit((unit, millis) => ({
      [`to${unit}`]: () => operate('/', number, millis),
      [`plus${unit}`]: (count) => operate('+', number, operate('*', count, millis)),
      [`minus${unit}`]: (count) => operate('-', number, operate('*', count, millis)),
    })),
  };
}

/** Static methods, by `Type.name`, or by a name that several types have. */
export function numberFactories(world: World, type: string): Methods {
  const rounded = (round: (value: number) => number) => (value: Value) =>
    isNumber(value) ? round(Number(value)) : undefined;
  return {
    'Math.min Integer.min Long.min Double.min': (a, b) => extreme(-1, a, b),
    'Math.max Integer.max Long.max Double.max': (a, b) => extreme(1, a, b),
    'sum addExact': (a, b) => operate('+', a, b),
    subtractExact: (a, b) => operate('-', a, b),
    multiplyExact: (a, b) => operate('*', a, b),
    floorMod: (a, b) => operate('%', operate('+', operate('%', a, b), b), b),
    'Math.abs': (value) => extreme(1, value, operate('-', 0n, value)),
    'Math.round': (value) => convert(rounded(Math.round)(value), 'long'),
    'Math.floor': rounded(Math.floor),
    'Math.ceil': rounded(Math.ceil),
    'Math.pow': (base, exponent) => Number(base) ** Number(exponent),
    'Double.isNaN': (value) => Number.isNaN(value),
    'Double.isFinite': (value) => Number.isFinite(Number(value)),
    'Double.isInfinite': (value) => Math.abs(Number(value)) === Infinity,
    'Integer.compare Long.compare Double.compare': (a, b) => convert(compare(a, b), 'int'),
    bitCount: (value) =>
      typeof value === 'bigint' && value >= 0 ? BigInt(value.toString(2).replaceAll('0', '').length) : undefined,
    checkIndex: (index, length) =>
      ordered(world, '<', index, length) && operate('>=', index, 0n) ? index : raise('IndexOutOfBoundsException'),
    'parseInt parseLong parseDouble Integer.valueOf Long.valueOf Double.valueOf BigInteger.valueOf': (value, radix) =>
      typeof value !== 'string' ? value : radix ? undefined : parseNumber(world, value, type),
    'BigDecimal.valueOf': (value, scale = 0) => Number(value) / 10 ** Number(scale),
    'System.currentTimeMillis': () => world.now(),
    'Instant.now LocalDate.now LocalDateTime.now': (clock) => clock ?? world.now(),
    'System.nanoTime': () => world.now() * 1_000_000n,
    'Instant.ofEpochMilli Date.from Clock.fixed Math.toIntExact': (value) => value,
    'LocalDate.of LocalDateTime.of': (year, month, day) =>
      convert(Date.UTC(Number(year), Number(month) - 1, Number(day)), 'long'),
    'Duration.between': (start, end) => operate('-', end, start),
    ...forEachUnit((unit, millis) => ({ [`Duration.of${unit}`]: (count) => operate('*', count, millis) })),
  };
}
