// Tells apart the constructs that start alike, without taking a token. Each `after` function gives the number of the
// token that follows its construct, or -1 if there is no such construct at `index`.
import type { Cursor } from './cursor';

/** Far more than any type or annotation has. It keeps a run of unclosed brackets from being read again and again. */
const MAX_OPEN = 50;

export function afterType(cursor: Cursor, index: number): number {
  let at = index - 1;
  do {
    at = afterAnnotations(cursor, at + 1);
    if (!cursor.isNameOrPrimitive(at++)) return -1;
    if (cursor.wordAt(at) === '<') at = afterTypeArguments(cursor, at);
    if (at < 0) return -1;
  } while (cursor.wordAt(at) === '.' && (cursor.isName(at + 1) || cursor.wordAt(at + 1) === '@'));
  for (let next; (next = afterBrackets(cursor, at)) >= 0;) at = next;
  return at;
}

/** One `[]`, with its annotations. */
export function afterBrackets(cursor: Cursor, index: number): number {
  const at = afterAnnotations(cursor, index);
  return cursor.wordAt(at) === '[' && cursor.wordAt(at + 1) === ']' ? at + 2 : -1;
}

/** Any number of them, so this never fails. */
export function afterAnnotations(cursor: Cursor, index: number): number {
  let at = index;
  while (cursor.wordAt(at) === '@' && cursor.isName(at + 1)) {
    at += 2;
    while (cursor.wordAt(at) === '.' && cursor.isName(at + 1)) at += 2;
    if (cursor.wordAt(at) === '(') at = Math.max(at, afterParentheses(cursor, at));
  }
  return at;
}

/** Only for parentheses that hold no statement. */
function afterParentheses(cursor: Cursor, index: number): number {
  for (let at = index, [parentheses, braces] = [0, 0]; parentheses < MAX_OPEN; at++) {
    const word = cursor.wordAt(at);
    if (word === '(') parentheses++;
    else if (word === '{') braces++;
    else if (word === ';' || (word === '}' && --braces < 0)) break;
    else if (word === ')' && --parentheses === 0) return braces === 0 ? at + 1 : -1;
  }
  return -1;
}

const IN_TYPE_ARGUMENTS = new Set([',', '.', '?', 'extends', 'super', '[', ']']);

function afterTypeArguments(cursor: Cursor, index: number): number {
  for (let at = index, open = 0; open < MAX_OPEN; at = afterAnnotations(cursor, at + 1)) {
    if (cursor.isNameOrPrimitive(at)) continue;
    const word = cursor.wordAt(at);
    if (word === '<') open++;
    else if (word === '>' ? --open === 0 : !IN_TYPE_ARGUMENTS.has(word)) return word === '>' ? at + 1 : -1;
  }
  return -1;
}

/** Whether a type and a name come next. */
export function startsVariable(cursor: Cursor): boolean {
  const name = afterType(cursor, cursor.index);
  if (name < 0 || !cursor.isName(name)) return false;
  // A half-typed word above `list.add(x)` declares no `list`.
  return /^[=;,:)]/.test(cursor.wordAt(name + 1)) || !cursor.startsLine(name);
}

export function startsLambda(cursor: Cursor): boolean {
  if (!cursor.is('(')) return cursor.peek() === '->' && cursor.isName();
  const first = afterAnnotations(cursor, cursor.index + 1);
  const word = cursor.wordAt(first);
  if (word === ')' || word === 'final') return true;
  const after = afterType(cursor, first);
  if (after < 0) return false;
  const follower = cursor.wordAt(afterAnnotations(cursor, after));
  if (follower === ')') return cursor.wordAt(after + 1) === '->';
  return follower === ',' || follower === '...' || cursor.isName(after);
}

const STARTS_OPERAND = /^(<\w+>|[(!~]|this|super|new|null|true|false|switch)$/;

/** At a parenthesis. `(a) - b` is a subtraction, unless `a` is a primitive type. */
export function startsCast(cursor: Cursor): boolean {
  const first = cursor.index + 1;
  let after = afterType(cursor, first);
  while (after >= 0 && cursor.wordAt(after) === '&') after = afterType(cursor, after + 1);
  if (after < 0 || cursor.wordAt(after) !== ')') return false;
  return !cursor.isName(first) || cursor.isNameOrPrimitive(after + 1) || STARTS_OPERAND.test(cursor.wordAt(after + 1));
}

/** After any modifiers. */
export function startsTypeDeclaration(cursor: Cursor): boolean {
  const { word } = cursor;
  if (word === 'record') return cursor.isName(cursor.index + 1) && (cursor.peek(2) === '(' || cursor.peek(2) === '<');
  return word === 'class' || word === 'interface' || word === 'enum' || (word === '@' && cursor.peek() === 'interface');
}
