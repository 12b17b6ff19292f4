// The keywords and annotations before a declaration.
import type { Annotation, Declared } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { conditional } from './expressions';
import { afterAnnotations } from './lookahead';

export type Modifiers = Pick<Declared, 'modifiers' | 'annotations'>;

export const NO_MODIFIERS: Modifiers = { modifiers: NONE, annotations: NONE };

const KEYWORDS = new Set(
  'public protected private abstract static final strictfp default synchronized native transient volatile'.split(' '),
);
/** Few combinations are ever written, so declarations share their lists. */
const extended = new Map<string[], Map<string, string[]>>();

export function modifiersOf(cursor: Cursor): Modifiers {
  let modifiers: string[] = NONE;
  let annotations: Annotation[] = NONE;
  for (;;) {
    if (cursor.is('@') && cursor.isName(cursor.index + 1)) {
      if (annotations === NONE) annotations = [annotation(cursor)];
      else annotations.push(annotation(cursor));
    } else if (startsModifier(cursor)) {
      const keyword = cursor.is('non') ? cursor.next() + cursor.next() + cursor.next() : cursor.next();
      modifiers = withModifier(modifiers, keyword);
    } else {
      return modifiers === NONE && annotations === NONE ? NO_MODIFIERS : { modifiers, annotations };
    }
  }
}

function startsModifier(cursor: Cursor): boolean {
  if (!cursor.isName()) return KEYWORDS.has(cursor.word);
  if (cursor.is('non')) return cursor.peek() === '-' && cursor.peek(2) === 'sealed';
  return cursor.is('sealed') && (KEYWORDS.has(cursor.peek()) || /^(class|interface|@)$/.test(cursor.peek()));
}

export function withModifier(modifiers: string[], keyword: string): string[] {
  if (modifiers.includes(keyword)) return modifiers;
  let byKeyword = extended.get(modifiers);
  if (!byKeyword) extended.set(modifiers, (byKeyword = new Map()));
  let longer = byKeyword.get(keyword);
  if (!longer) byKeyword.set(keyword, (longer = modifiers.concat(keyword)));
  return longer;
}

function annotation(cursor: Cursor): Annotation {
  const { start } = cursor;
  let name: string;
  do {
    cursor.next();
    name = cursor.next();
  } while (cursor.is('.') && cursor.isName(cursor.index + 1));
  const elements: [string, string[]][] = [];
  if (cursor.take('(') && !cursor.take(')')) {
    do {
      const key = cursor.isName() && cursor.peek() === '=' ? cursor.next() : 'value';
      cursor.take('=');
      elements.push([key, elementValues(cursor)]);
    } while (cursor.take(','));
    cursor.take(')');
  }
  return { start, end: cursor.end, name, values: Object.fromEntries(elements) };
}

function elementValues(cursor: Cursor): string[] {
  const { start, index, word } = cursor;
  if (cursor.take('{')) {
    cursor.enter();
    const lists: string[][] = [];
    do lists.push(elementValues(cursor));
    while (cursor.take(','));
    cursor.closeBrace();
    return cursor.leave(lists.flat());
  }
  if (word === '@') cursor.moveTo(afterAnnotations(cursor, index));
  else conditional(cursor);
  if (cursor.index === index) return NONE;
  const text = cursor.text.slice(start, cursor.end);
  return [word === '<String>' && cursor.index === index + 1 ? text.slice(1, -1) : text];
}
