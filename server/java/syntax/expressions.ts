// Expressions made with operators. Parentheses leave no node, but the span of what holds them includes them.
import type { Expr, Lambda } from '../ast';
import type { Cursor } from './cursor';
import { startsCast, startsLambda } from './lookahead';
import { NO_MODIFIERS } from './modifiers';
import { arrayItems, operand } from './operands';
import { block } from './statements';
import { typeRef, typesAfter } from './typeRefs';
import { code, parent } from './unlinked';
import { parameterList, pattern, variableNamed } from './variables';

const ASSIGNMENT = 0;
const MAX_UNJOINED = 100;
const LOOSEST_FIRST = [
  '= += -= *= /= &= |= ^= %= <<= >>= >>>=',
  ...['||', '&&', '|', '^', '&', '== !=', '< > <= >= instanceof', '<< >> >>>', '+ -', '* / %'],
];
const PRECEDENCE = new Map(LOOSEST_FIRST.flatMap((level, rank) => level.split(' ').map((one) => [one, rank] as const)));

/** One that is missing is a `broken` node with no width, and takes no token. */
export function expression(cursor: Cursor): Expr {
  const { start } = cursor;
  cursor.enter();
  if (startsLambda(cursor)) return cursor.leave(lambda(cursor));
  const target = conditional(cursor, expression);
  if (precedenceAt(cursor) !== ASSIGNMENT) return cursor.leave(target);
  const operator = takeOperator(cursor);
  const value = expression(cursor);
  return cursor.leave({
    kind: 'assign',
    start: from(start, target),
    end: cursor.end,
    parent,
    code,
    operator,
    target,
    value,
  });
}

export function initialValue(cursor: Cursor): Expr {
  if (!cursor.is('{')) return expression(cursor);
  const { start } = cursor;
  const items = arrayItems(cursor);
  return { kind: 'new-array', start, end: cursor.end, parent, code, type: undefined, sizes: [], items };
}

/** By default it ends in no lambda, so that the arrow of a `case` can follow. */
export function conditional(cursor: Cursor, lastBranch: (cursor: Cursor) => Expr = conditional): Expr {
  const first = cursor.start;
  const condition = binary(cursor, ASSIGNMENT);
  if (!cursor.take('?')) return condition;
  cursor.enter();
  const whenTrue = expression(cursor);
  cursor.take(':');
  const whenFalse = lastBranch(cursor);
  const start = from(first, condition);
  return cursor.leave({ kind: 'ternary', start, end: cursor.end, parent, code, condition, whenTrue, whenFalse });
}

/** Takes the operators that bind more tightly than `looser`. */
function binary(cursor: Cursor, looser: number): Expr {
  const first = cursor.start;
  let left = unary(cursor);
  for (let precedence, count = 0; (precedence = precedenceAt(cursor)) > looser; count++) {
    const start = from(first, left);
    const operator = takeOperator(cursor);
    if (operator === 'instanceof') {
      const bindings = pattern(cursor);
      left = { kind: 'instanceof', start, end: cursor.end, parent, code, operand: left, bindings };
    } else {
      cursor.enter();
      const right = cursor.leave(binary(cursor, precedence));
      if (count >= MAX_UNJOINED && operator === '+' && joinStrings(left, right)) continue;
      left = { kind: 'binary', start, end: cursor.end, parent, code, operator, left, right };
    }
  }
  return left;
}

/** Generated tables add up thousands of strings. A node for each would take the tree past the nesting limit. */
function joinStrings(sum: Expr, next: Expr): boolean {
  if (sum.kind !== 'binary' || sum.operator !== '+') return false;
  const last = sum.right;
  if (last.kind !== 'literal' || next.kind !== 'literal' || last.type !== 'String' || next.type !== 'String')
    return false;
  last.text = last.text.slice(0, -1) + next.text.slice(1);
  sum.end = last.end = next.end;
  return true;
}

/** A first operand that is missing lies before the first token. */
function from(start: number, first: Expr): number {
  return first.start < start ? first.start : start;
}

function precedenceAt(cursor: Cursor): number {
  const { word } = cursor;
  if (word === ')' || word === ';' || word === ',') return -1;
  return PRECEDENCE.get(word === '>' ? shiftAt(cursor) : word) ?? -1;
}

function takeOperator(cursor: Cursor): string {
  if (!cursor.is('>')) return cursor.next();
  const operator = shiftAt(cursor);
  cursor.moveTo(cursor.index + operator.replace('=', '').length);
  return operator;
}

/** Joins up the tokens of `>>` and its kin. */
function shiftAt(cursor: Cursor): string {
  const joined = (ahead: number) => (cursor.isJoined(cursor.index + ahead) ? cursor.peek(ahead) : '');
  if (joined(1) !== '>') return joined(1) === '>=' ? '>>=' : '>';
  return joined(2) === '>' ? '>>>' : joined(2) === '>=' ? '>>>=' : '>>';
}

function unary(cursor: Cursor): Expr {
  if (cursor.isName()) return operand(cursor);
  const { start, word: operator } = cursor;
  switch (operator) {
    case '(':
      return startsCast(cursor) ? cast(cursor) : operand(cursor);
    case '!':
    case '-':
    case '+':
    case '~': {
      const operand = prefixed(cursor);
      return { kind: 'unary', start, end: cursor.end, parent, code, operator, operand };
    }
    case '++':
    case '--': {
      const target = prefixed(cursor);
      return { kind: 'increment', start, end: cursor.end, parent, code, operator, isPrefix: true, target };
    }
    default:
      return operand(cursor);
  }
}

function prefixed(cursor: Cursor): Expr {
  cursor.next();
  cursor.enter();
  return cursor.leave(unary(cursor));
}

function cast(cursor: Cursor): Expr {
  const { start } = cursor;
  cursor.next();
  const isPrimitive = !cursor.isName() && cursor.peek() === ')';
  const type = typeRef(cursor);
  typesAfter(cursor, '&', '&');
  cursor.take(')');
  cursor.enter();
  const operand = !isPrimitive && startsLambda(cursor) ? lambda(cursor) : unary(cursor);
  return cursor.leave({ kind: 'cast', start, end: cursor.end, parent, code, type, operand });
}

function lambda(cursor: Cursor): Lambda {
  const { start, owner } = cursor;
  const parameters = cursor.isName()
    ? [variableNamed(cursor, 'parameter', NO_MODIFIERS)]
    : parameterList(cursor, true).parameters;
  cursor.take('->');
  const body = cursor.is('{') ? block(cursor) : expression(cursor);
  return { kind: 'lambda', start, end: cursor.end, parent, code, owner, parameters, body };
}
