// Types as they are written.
import type { TypeRef } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { afterAnnotations, afterBrackets } from './lookahead';

/** A type that is missing has no name and no width. */
export function typeRef(cursor: Cursor): TypeRef {
  const ref = elementType(cursor);
  ref.dimensions = dimensions(cursor);
  ref.end = cursor.end;
  return ref;
}

/** A type up to its brackets. */
export function elementType(cursor: Cursor): TypeRef {
  const { start } = cursor;
  let name = '';
  let args: TypeRef[] = NONE;
  do {
    skipAnnotations(cursor);
    if (!cursor.isNameOrPrimitive()) break;
    name = name ? `${name}.${cursor.next()}` : cursor.next();
    if (cursor.is('<')) args = typeArguments(cursor);
  } while (cursor.is('.') && (cursor.isName(cursor.index + 1) || cursor.peek() === '@') && cursor.take('.'));
  const { end } = cursor;
  return { start: Math.min(start, end), end, name, args, dimensions: 0 };
}

/** Takes any pairs of empty brackets, and counts them. */
export function dimensions(cursor: Cursor): number {
  let count = 0;
  for (let after; (after = afterBrackets(cursor, cursor.index)) >= 0; count++) cursor.moveTo(after);
  return count;
}

export function typeArguments(cursor: Cursor): TypeRef[] {
  if (!cursor.take('<') || cursor.take('>')) return NONE;
  cursor.enter();
  const args = [typeArgument(cursor)];
  while (cursor.take(',')) args.push(typeArgument(cursor));
  cursor.take('>');
  return cursor.leave(args);
}

/** A wildcard stands for its bound. */
function typeArgument(cursor: Cursor): TypeRef {
  const { start } = cursor;
  const mark = afterAnnotations(cursor, cursor.index);
  if (cursor.wordAt(mark) !== '?') return typeRef(cursor);
  cursor.moveTo(mark + 1);
  if (!cursor.take('extends')) cursor.take('super');
  const bound = typeRef(cursor);
  bound.start = start;
  return bound;
}

/** The types that follow the keyword, if that comes next. */
export function typesAfter(cursor: Cursor, keyword: string, separator = ','): TypeRef[] {
  // After a half-typed list, `void` starts the next member.
  if (!cursor.take(keyword) || cursor.is('void')) return NONE;
  const types = [typeRef(cursor)];
  while (cursor.take(separator) && !cursor.is('void')) types.push(typeRef(cursor));
  return types;
}

/** The names in `<A, B extends C>`, if that comes next. */
export function typeParameters(cursor: Cursor): string[] {
  if (!cursor.take('<')) return NONE;
  const names: string[] = [];
  do {
    skipAnnotations(cursor);
    if (cursor.isName()) names.push(cursor.next());
    typesAfter(cursor, 'extends', '&');
  } while (cursor.take(','));
  cursor.take('>');
  return names;
}

/** Annotations on the use of a type are not kept. */
export function skipAnnotations(cursor: Cursor): void {
  if (cursor.is('@')) cursor.moveTo(afterAnnotations(cursor, cursor.index));
}
