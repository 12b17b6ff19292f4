import type { Block, Catch, Expr, Loop, Stmt, Try, Variable } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { typeDeclaration } from './declarations';
import { expression } from './expressions';
import { startsTypeDeclaration, startsVariable } from './lookahead';
import { modifiersOf, NO_MODIFIERS } from './modifiers';
import { broken, parenthesized } from './operands';
import { switchOf } from './switches';
import { typeArguments, typeRef, typesAfter } from './typeRefs';
import { code, parent } from './unlinked';
import { declarationOf, initialized, variableNamed } from './variables';

/** One that is missing is empty, and has no width. */
export function block(cursor: Cursor): Block {
  const { start } = cursor;
  if (!cursor.take('{')) return emptyBlock(cursor.end, cursor.end);
  const statements: Stmt[] = [];
  while (cursor.withCode && !cursor.is('}')) addStatement(cursor, statements);
  cursor.closeBrace();
  return { kind: 'block', start, end: cursor.end, parent, code, statements };
}

export function emptyBlock(start: number, end: number): Block {
  return { kind: 'block', start, end, parent, code, statements: [] };
}

/** Takes at least one token. */
export function addStatement(cursor: Cursor, statements: Stmt[]): void {
  if (cursor.take(';')) return;
  const { index } = cursor;
  const read = statement(cursor);
  if (cursor.index > index) statements.push(read);
  else cursor.skip();
}

function statement(cursor: Cursor): Stmt {
  cursor.enter();
  return cursor.leave(cursor.isName() ? statementWithName(cursor) : statementWithKeyword(cursor));
}

const NOT_AFTER_YIELD = /^([-+*/&|^%]?=|[.[:;]|::|->)$/;

function statementWithName(cursor: Cursor): Stmt {
  const { start } = cursor;
  if (cursor.is('yield') && !NOT_AFTER_YIELD.test(cursor.peek())) return exit(cursor, 'yield');
  if (cursor.peek() !== ':') return simpleStatement(cursor);
  const label = cursor.next();
  cursor.next();
  const body = statement(cursor);
  return { kind: 'labeled', start, end: cursor.end, parent, code, label, body };
}

function statementWithKeyword(cursor: Cursor): Stmt {
  const { start, word } = cursor;
  switch (word) {
    case '{':
      return block(cursor);
    case 'if': {
      cursor.next();
      const condition = parenthesized(cursor);
      const whenTrue = statement(cursor);
      const whenFalse = cursor.take('else') ? statement(cursor) : undefined;
      return { kind: 'if', start, end: cursor.end, parent, code, condition, whenTrue, whenFalse };
    }
    case 'return':
    case 'throw':
      return exit(cursor, word);
    case 'break':
    case 'continue': {
      cursor.next();
      const label = cursor.isName() && cursor.peek() === ';' ? cursor.next() : undefined;
      return { kind: word, start, end: semicolon(cursor), parent, code, label };
    }
    case 'for':
    case 'while':
    case 'do':
      return loop(cursor, word);
    case 'try':
      return tryStatement(cursor);
    case 'switch':
      return switchOf(cursor);
    case 'synchronized':
      return synchronizedStatement(cursor);
    case 'assert': {
      cursor.next();
      const condition = expression(cursor);
      const detail = cursor.take(':') ? expression(cursor) : undefined;
      return { kind: 'assert', start, end: semicolon(cursor), parent, code, condition, detail };
    }
    case ';':
      return emptyBlock(start, semicolon(cursor));
    default:
      return simpleStatement(cursor);
  }
}

function synchronizedStatement(cursor: Cursor): Stmt {
  const { start } = cursor;
  cursor.next();
  const monitor = parenthesized(cursor);
  // A half-typed monitor does not cost the block its lock.
  while (!cursor.is('{') && !cursor.is('}') && !cursor.is(';') && !cursor.startsLine()) cursor.next();
  const body = block(cursor);
  const { end } = cursor;
  const isUnwritten = body.statements.length === 0 && (body.start === body.end || cursor.tookMissingBrace());
  return isUnwritten
    ? broken(start, end, [monitor])
    : { kind: 'synchronized', start, end, parent, code, monitor, body };
}

/** Takes the semicolon, and gives the statement's end. */
function semicolon(cursor: Cursor): number {
  cursor.take(';');
  return cursor.end;
}

function exit(cursor: Cursor, kind: 'return' | 'throw' | 'yield'): Stmt {
  const { start } = cursor;
  cursor.next();
  const value = kind === 'return' && cursor.is(';') ? undefined : expression(cursor);
  return { kind, start, end: semicolon(cursor), parent, code, value };
}

/** A declaration or an expression. */
export function simpleStatement(cursor: Cursor): Stmt {
  const first = cursor.start;
  const written = cursor.is('default') ? NO_MODIFIERS : modifiersOf(cursor);
  if (startsTypeDeclaration(cursor)) return typeDeclaration(cursor, first, written, cursor.owner);
  if (startsVariable(cursor)) {
    const type = typeRef(cursor);
    return declarationOf(cursor, first, variableNamed(cursor, 'local', written, type), type);
  }
  // As in `<T>this(value);`.
  typeArguments(cursor);
  const expr = expression(cursor);
  const start = Math.min(first, expr.start);
  // A line that lacks only its semicolon means what it will mean with it.
  if (!cursor.take(';') && !cursor.is('}') && !cursor.startsLine()) return broken(start, cursor.end, [expr]);
  if (expr.kind === 'call' && (expr.name === 'this' || expr.name === 'super')) expr.end = cursor.end;
  return { kind: 'expression', start, end: cursor.end, parent, code, expression: expr };
}

function loop(cursor: Cursor, keyword: 'for' | 'while' | 'do'): Loop {
  const { start } = cursor;
  cursor.next();
  const read: Loop = {
    kind: 'loop',
    start,
    end: start,
    parent,
    code,
    form: keyword,
    init: NONE,
    condition: keyword === 'while' ? parenthesized(cursor) : undefined,
    update: NONE,
    variable: undefined,
    iterable: undefined,
    body: emptyBlock(start, start),
  };
  if (keyword === 'for' && cursor.take('(')) forHeader(cursor, read);
  // The line below a half-typed header is not yet its body.
  if (keyword !== 'do' && cursor.peek(-1) !== ')' && cursor.startsLine() && !cursor.is('{'))
    read.body = emptyBlock(cursor.end, cursor.end);
  else read.body = statement(cursor);
  if (keyword === 'do' && cursor.take('while')) {
    read.condition = parenthesized(cursor);
    cursor.take(';');
  }
  read.end = cursor.end;
  return read;
}

function forHeader(cursor: Cursor, loop: Loop): void {
  const { start } = cursor;
  const written = modifiersOf(cursor);
  if (startsVariable(cursor)) {
    const type = typeRef(cursor);
    const first = variableNamed(cursor, 'local', written, type);
    if (cursor.take(':')) {
      loop.form = 'for-each';
      loop.variable = first;
      loop.iterable = expression(cursor);
      return void cursor.take(')');
    }
    loop.init = [declarationOf(cursor, start, first, type)];
  } else {
    loop.init = expressionsUntil(cursor, ';');
  }
  if (cursor.peek(-1) === ';') loop.condition = expressionsUntil(cursor, ';')[0];
  if (cursor.peek(-1) === ';') loop.update = expressionsUntil(cursor, ')');
  else cursor.take(')');
}

function expressionsUntil(cursor: Cursor, closing: string): Expr[] {
  if (cursor.take(closing)) return NONE;
  const list = [expression(cursor)];
  while (cursor.take(',')) list.push(expression(cursor));
  cursor.take(closing);
  return list;
}

function tryStatement(cursor: Cursor): Try {
  const { start } = cursor;
  cursor.next();
  const resources: (Variable | Expr)[] = [];
  if (cursor.take('(')) {
    do if (!cursor.is(')')) resources.push(resource(cursor));
    while (cursor.take(';'));
    cursor.take(')');
  }
  const body = block(cursor);
  const catches: Catch[] = [];
  while (cursor.is('catch')) catches.push(catchClause(cursor));
  const last = cursor.take('finally') ? block(cursor) : undefined;
  return { kind: 'try', start, end: cursor.end, parent, code, resources, body, catches, finally: last };
}

function resource(cursor: Cursor): Variable | Expr {
  const { start } = cursor;
  const written = modifiersOf(cursor);
  if (!startsVariable(cursor)) return expression(cursor);
  const local = initialized(cursor, variableNamed(cursor, 'local', written, typeRef(cursor)));
  local.start = start;
  return local;
}

function catchClause(cursor: Cursor): Catch {
  const { start } = cursor;
  cursor.next();
  cursor.take('(');
  const parameterStart = cursor.start;
  const written = modifiersOf(cursor);
  const types = [typeRef(cursor), ...typesAfter(cursor, '|', '|')];
  const parameter = variableNamed(cursor, 'local', written, types[0]);
  parameter.start = Math.min(parameterStart, parameter.start);
  cursor.take(')');
  const body = block(cursor);
  return { kind: 'catch', start, end: cursor.end, parent, code, types, parameter, body };
}
