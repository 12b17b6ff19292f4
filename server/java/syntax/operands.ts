// What operators work on: names, literals and creations, with the calls, fields and indexes that follow them.
import type { Broken, Call, Expr, Literal, TypeRef } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { anonymousType } from './declarations';
import { expression, initialValue } from './expressions';
import { afterType } from './lookahead';
import { switchOf } from './switches';
import { dimensions, elementType, skipAnnotations, typeArguments, typeRef } from './typeRefs';
import { code, parent, variable } from './unlinked';

const LITERALS = new Map<string, Literal['type']>([
  ...(['int', 'long', 'double', 'char', 'String'] as const).map((type) => [`<${type}>`, type] as const),
  ['null', 'null'],
  ['true', 'boolean'],
  ['false', 'boolean'],
]);

export function operand(cursor: Cursor): Expr {
  const { start, index } = cursor;
  let expr = primary(cursor);
  if (cursor.index === index) return expr;
  for (;;) {
    const operator = cursor.word;
    if (operator === '.' && cursor.peek() !== 'class') {
      expr = member(cursor, start, expr);
    } else if (operator === '[' && cursor.peek() !== ']') {
      const position = bracketed(cursor);
      expr = { kind: 'index', start, end: cursor.end, parent, code, array: expr, index: position };
    } else if (operator === '++' || operator === '--') {
      cursor.next();
      expr = { kind: 'increment', start, end: cursor.end, parent, code, operator, isPrefix: false, target: expr };
    } else if (cursor.take('::')) {
      typeArguments(cursor);
      const name = cursor.isName() || cursor.is('new') ? cursor.next() : '';
      expr = { kind: 'method-ref', start, end: cursor.end, parent, code, receiver: expr, name };
    } else if ((operator === '.' || operator === '[' || operator === '<') && wasType(cursor, index)) {
      cursor.moveTo(index);
      expr = typeAsOperand(cursor);
    } else {
      return expr;
    }
  }
}

/** Whether what was read from `index` on begins a type, as in `String[].class` or `ArrayList<String>::new`. */
function wasType(cursor: Cursor, index: number): boolean {
  const after = afterType(cursor, index);
  if (after < cursor.index) return false;
  return cursor.wordAt(after) === '::' || (cursor.wordAt(after) === '.' && cursor.wordAt(after + 1) === 'class');
}

function typeAsOperand(cursor: Cursor): Expr {
  const { start } = cursor;
  const type = typeRef(cursor);
  if (!cursor.is('.') || cursor.peek() !== 'class') return broken(start, cursor.end);
  cursor.moveTo(cursor.index + 2);
  return { kind: 'class-literal', start, end: cursor.end, parent, code, type };
}

export function broken(start: number, end: number, parts: Broken['parts'] = NONE): Broken {
  return { kind: 'broken', start, end, parent, code, parts };
}

function primary(cursor: Cursor): Expr {
  const { start, word } = cursor;
  if (cursor.isName() || word === 'this' || word === 'super') {
    if (cursor.peek() === '(') return call(cursor, start, undefined);
    const isName = cursor.isName();
    cursor.next();
    return isName
      ? { kind: 'name', start, end: cursor.end, parent, code, name: word, variable }
      : { kind: 'this', start, end: cursor.end, parent, code, qualifier: undefined, isSuper: word === 'super' };
  }
  const type = LITERALS.get(word);
  if (type) {
    cursor.next();
    const { end } = cursor;
    return { kind: 'literal', start, end, parent, code, type, text: cursor.text.slice(start, end) };
  }
  if (word === '(') return parenthesized(cursor);
  if (word === 'new') return creation(cursor, start);
  if (word === 'switch') return switchOf(cursor);
  if (cursor.isNameOrPrimitive() && /^[.[]$/.test(cursor.peek())) return typeAsOperand(cursor);
  return broken(cursor.end, cursor.end);
}

/** From the dot on. */
function member(cursor: Cursor, start: number, object: Expr): Expr {
  cursor.next();
  typeArguments(cursor);
  const name = cursor.word;
  if (name === 'new') return creation(cursor, start);
  if (name === 'this') {
    cursor.next();
    const qualifier = 'name' in object ? object.name : '';
    return { kind: 'this', start, end: cursor.end, parent, code, qualifier, isSuper: false };
  }
  if (name === 'super' && cursor.peek() === '(') return call(cursor, start, undefined);
  // In `Outer.super.run()`, the type's name stands for the receiver.
  if (cursor.take('super')) return object;
  if (!cursor.isName()) return broken(start, cursor.end, [object]);
  if (cursor.peek() === '(') return call(cursor, start, object);
  const nameSpan = cursor.takeName();
  return { kind: 'field-access', start, end: cursor.end, parent, code, object, name, nameSpan, variable };
}

/** From the name on. */
function call(cursor: Cursor, start: number, receiver: Expr | undefined): Call {
  const nameStart = cursor.start;
  const name = cursor.next();
  const nameSpan = { start: nameStart, end: cursor.end };
  const args = argumentList(cursor);
  return { kind: 'call', start, end: cursor.end, parent, code, receiver, name, nameSpan, args };
}

export function argumentList(cursor: Cursor): Expr[] {
  if (!cursor.take('(') || cursor.take(')')) return NONE;
  cursor.enter();
  const args = [expression(cursor)];
  while (cursor.take(',')) args.push(expression(cursor));
  cursor.take(')');
  return cursor.leave(args);
}

export function parenthesized(cursor: Cursor): Expr {
  return cursor.is('(') ? bracketed(cursor, ')') : broken(cursor.end, cursor.end);
}

function bracketed(cursor: Cursor, closing = ']'): Expr {
  cursor.next();
  cursor.enter();
  const inside = expression(cursor);
  cursor.take(closing);
  return cursor.leave(inside);
}

/** From `new` on. */
function creation(cursor: Cursor, start: number): Expr {
  cursor.next();
  typeArguments(cursor);
  skipAnnotations(cursor);
  const type = elementType(cursor);
  skipAnnotations(cursor);
  if (cursor.is('[')) return newArray(cursor, start, type);
  if (!cursor.is('(')) return broken(start, cursor.end);
  const args = argumentList(cursor);
  const body = cursor.is('{') ? anonymousType(cursor, type) : undefined;
  return { kind: 'new', start, end: cursor.end, parent, code, type, args, body };
}

function newArray(cursor: Cursor, start: number, type: TypeRef): Expr {
  const sizes: Expr[] = [];
  for (; cursor.is('[') && cursor.peek() !== ']'; skipAnnotations(cursor)) sizes.push(bracketed(cursor));
  type.dimensions = sizes.length + dimensions(cursor);
  const items = cursor.is('{') ? arrayItems(cursor) : NONE;
  return { kind: 'new-array', start, end: cursor.end, parent, code, type, sizes, items };
}

export function arrayItems(cursor: Cursor): Expr[] {
  const items: Expr[] = [];
  cursor.next();
  cursor.enter();
  if (cursor.withCode && !cursor.take(',')) {
    do if (!cursor.is('}')) items.push(initialValue(cursor));
    while (cursor.take(','));
  }
  cursor.closeBrace();
  return cursor.leave(items);
}
