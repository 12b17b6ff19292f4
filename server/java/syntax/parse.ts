// Builds the tree of ast.ts from tokens, by recursive descent. Any text gives a tree, however broken.
import type { Import, TypeDecl, Unit } from '../ast';
import { NONE } from '../memo';
import { Cursor } from './cursor';
import { emptyType, member, placeBody, typeDeclaration } from './declarations';
import { startsTypeDeclaration } from './lookahead';
import { modifiersOf } from './modifiers';
import type { Tokens } from './tokens';

/** Throws only `SourceLimitError`. */
export function parse(path: string, tokens: Tokens): Unit {
  return parseUnit(path, tokens, true);
}

/** The declarations and the fields' initialisers, without the bodies of methods. */
export function parseOutline(path: string, tokens: Tokens): Unit {
  return parseUnit(path, tokens, false);
}

function parseUnit(path: string, tokens: Tokens, withCode: boolean): Unit {
  const unit: Unit = { path, packageName: '', packageSpan: undefined, imports: [], types: [] };
  const cursor = new Cursor(tokens, unit, withCode);
  let implicit = (cursor.owner = implicitClass(cursor));
  while (!cursor.is('}')) {
    const { start, index } = cursor;
    const written = modifiersOf(cursor);
    if (cursor.take('package')) {
      unit.packageName = dottedName(cursor);
      unit.packageSpan = { start, end: cursor.end };
      implicit = cursor.owner = implicitClass(cursor);
    } else if (cursor.take('import')) unit.imports.push(importOf(cursor, start));
    else if (startsTypeDeclaration(cursor)) unit.types.push(typeDeclaration(cursor, start, written));
    else member(cursor, start, written);
    if (cursor.index === index) cursor.skip();
  }
  if (implicit.methods.some(({ form }) => form === 'method')) {
    unit.types.push(implicit);
    unit.imports.push({ start: 0, end: 0, name: 'module java.base', isStatic: false, isWildcard: true });
  }
  return unit;
}

/** The members of a compact source file belong to a class named after the file, which imports java.base. */
function implicitClass(cursor: Cursor): TypeDecl {
  const { text, unit } = cursor;
  const written = { modifiers: ['final'], annotations: NONE };
  const type = emptyType(cursor, 'class', implicitClassName(unit.path), { start: 0, end: 0 }, written);
  type.start = Math.max(0, text.search(/\S/));
  placeBody(type, type.start, text.length);
  return type;
}

export function implicitClassName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).replace(/\.java$/, '');
}

function importOf(cursor: Cursor, start: number): Import {
  const isStatic = cursor.take('static');
  const isModule = cursor.isName(cursor.index + 1) && cursor.take('module');
  const name = dottedName(cursor);
  const isWildcard = cursor.take('*') || isModule;
  cursor.take(';');
  return { start, end: cursor.end, name: isModule ? `module ${name}` : name, isStatic, isWildcard };
}

/** Takes the semicolon too, if that comes next. */
function dottedName(cursor: Cursor): string {
  const parts: string[] = [];
  do if (cursor.isName()) parts.push(cursor.next());
  while (cursor.take('.'));
  cursor.take(';');
  return parts.join('.');
}
