// Text, and what reads it. A reader that turns a text down leaves a hint of one that it would take.
import { sampleDate, sampleMatch } from '../../scene/patterns';
import { Foreign, Group, isVague, raise, type Value } from '../values';
import type { World } from '../world';
import type { Methods } from '.';

const LONGEST_FOR_REPEATED_GROUPS = 20;
const BOTH = [0, 1] as const;

/** Undefined where JavaScript's syntax differs. */
function regexOf(pattern: Value, text: string, flags = ''): RegExp | undefined {
  if (typeof pattern !== 'string' || isVague(pattern) || /\\[pPAzZQ]|&&/.test(pattern)) return undefined;
  // A repeated group may take a time that doubles with each letter.
  if (/\)[+*{]/.test(pattern) && text.length > LONGEST_FOR_REPEATED_GROUPS) return undefined;
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}

function matches(world: World, text: Value, pattern: Value, isWhole = true): Value {
  if (typeof text !== 'string' || typeof pattern !== 'string' || isVague(text)) return undefined;
  for (const index of BOTH) world.hint(text, sampleMatch(pattern, index));
  return regexOf(isWhole ? `^(?:${pattern})$` : pattern, text)?.test(text);
}

export function parseNumber(world: World, text: string, type: string): Value {
  if (isVague(text)) return undefined;
  const isDecimal = /Double|Decimal/.test(type);
  if (isDecimal ? /^\s*[+-]?\d+(\.\d*)?\s*$/.test(text) : /^[+-]?\d+$/.test(text))
    return isDecimal ? Number(text) : BigInt(text);
  for (const sample of ['12', '345']) world.hint(text, sample);
  return raise('NumberFormatException');
}

/** The date stands as the number that its digits make, which keeps two dates apart. */
function parseDate(world: World, text: Value, pattern: Value): Value {
  if (typeof text !== 'string' || typeof pattern !== 'string' || isVague(text)) return undefined;
  const shapeOf = (date: string) => date.replace(/\d+/g, '0').replace(/[A-Za-z]+/g, 'a');
  if (shapeOf(text).startsWith(shapeOf(sampleDate(pattern, 0)))) return BigInt(text.replace(/\D/g, '').slice(0, 12));
  for (const index of BOTH) world.hint(text, sampleDate(pattern, index));
  return raise('ParseException');
}

export function textMethods(world: World, text: string): Methods {
  const finds =
    (found: (part: string) => Value, ...wanted: ((part: string) => string)[]) =>
    (part: Value, from: Value) => {
      if (typeof part !== 'string' || from !== undefined) return undefined;
      for (const shape of wanted) world.hint(text, shape(part));
      return found(part);
    };
  const around = (part: string) => text + part + text;
  const within = (position: Value, end = text.length) =>
    Number(position) < 0 || Number(position) > end ? raise('StringIndexOutOfBoundsException') : Number(position);
  const replaced = (pattern: RegExp | undefined, by: Value) => pattern && text.replace(pattern, world.print(by));
  return {
    length: () => BigInt(text.length),
    isEmpty: () => text === '',
    isBlank: () => text.trim() === '',
    'trim strip': () => text.trim(),
    'intern charValue': () => text,
    concat: (other) => text + world.print(other),
    charAt: (position) => text.charAt(within(position, text.length - 1)),
    substring: (start, end = text.length) => text.slice(within(start, within(end)), Number(end)),
    equalsIgnoreCase: (other) => world.equal(text.toLowerCase(), world.print(other).toLowerCase()),
    contains: finds((part) => text.includes(part), around),
    indexOf: finds((part) => BigInt(text.indexOf(part)), around),
    lastIndexOf: finds((part) => BigInt(text.lastIndexOf(part)), around),
    startsWith: finds(
      (part) => text.startsWith(part),
      (part) => part + text,
    ),
    endsWith: finds(
      (part) => text.endsWith(part),
      (part) => text + part,
    ),
    matches: (pattern) => matches(world, text, pattern),
    replace: (part, by) => text.replaceAll(world.print(part), () => world.print(by)),
    replaceAll: (pattern, by) => replaced(regexOf(pattern, text, 'g'), by),
    replaceFirst: (pattern, by) => replaced(regexOf(pattern, text), by),
    'chars codePoints': () => new Group('Stream', [...text]),
    toCharArray: () => new Group('array', [...text]),
    getBytes: () =>
      new Group(
        'array',
        [...text].map((letter) => BigInt(letter.charCodeAt(0))),
      ),
    split(pattern, limit = 0) {
      const separator = regexOf(pattern, text);
      if (!separator) return undefined;
      const sample = sampleMatch(world.print(pattern), 0);
      for (const count of [2, 3, 4, 5, 6]) world.hint(text, Array<string>(count).fill(text).join(sample));
      const parts = text.split(separator);
      while (Number(limit) === 0 && parts.length > 1 && parts.at(-1) === '') parts.pop();
      return Number(limit) > 0 && parts.length > Number(limit) ? undefined : new Group('array', parts);
    },
    toLowerCase: () => text.toLowerCase(),
    toUpperCase: () => text.toUpperCase(),
  };
}

/** Undefined for an object that is no pattern, matcher or date format. */
export function formatMethods(world: World, format: Foreign): Methods | undefined {
  const { kind, value } = format;
  if (kind === 'SimpleDateFormat') {
    return { parse: (text) => parseDate(world, text, value), format: (date) => world.print(date) };
  }
  if (kind === 'Pattern') return { matcher: (text) => new Foreign('Matcher', new Group('array', [value, text])) };
  if (kind !== 'Matcher' || !(value instanceof Group)) return undefined;
  const [pattern, text, hasSearched] = value.items;
  return {
    reset(other = text) {
      value.items = [pattern, other];
      return format;
    },
    matches: () => matches(world, text, pattern),
    'find lookingAt'() {
      value.items[2] = true;
      return hasSearched ? undefined : matches(world, text, pattern, false);
    },
    group: (number = 0) => regexOf(pattern, world.print(text))?.exec(world.print(text))?.[Number(number)],
  };
}

export function textFactories(world: World): Methods {
  const is = (pattern: RegExp) => (letter: Value) => (typeof letter === 'string' ? pattern.test(letter) : undefined);
  const printAll = (values: Value[]) =>
    values.flatMap((value) => (value instanceof Group ? value.items : [value])).map((value) => world.print(value));
  return {
    'String.valueOf Objects.toString Integer.toString Long.toString Arrays.toString': (value) => world.print(value),
    'String.join': (separator, ...parts) => printAll(parts).join(world.print(separator)),
    'String.format'(...args) {
      // A locale may come first.
      const [pattern, ...parts] = args.slice(
        Math.max(
          0,
          args.findIndex((arg) => world.print(arg).includes('%')),
        ),
      );
      return world.print(pattern).replace(/%[^a-zA-Z%]*[a-mo-zA-Z]/g, () => world.print(parts.shift()));
    },
    'Pattern.compile': (pattern, flags) => new Foreign('Pattern', flags === undefined ? pattern : undefined),
    'Pattern.quote': (text) => world.print(text).replace(/[^\w\s]/g, '\\$&'),
    'Pattern.matches': (pattern, text) => matches(world, text, pattern),
    'LocalDate.parse': (text, ...format) => (format.length > 0 ? undefined : parseDate(world, text, 'yyyy-MM-dd')),
    'URI.create Path.of Paths.get Currency.getInstance': (text) => text,
    'UUID.randomUUID': () => `uuid-${++world.serial}`,
    'Character.isDigit': is(/\d/),
    'Character.isLetter': is(/\p{L}/u),
    'Character.isLetterOrDigit': is(/[\p{L}\d]/u),
    'Character.isUpperCase': is(/\p{Lu}/u),
    'Character.isWhitespace': is(/\s/),
  };
}
