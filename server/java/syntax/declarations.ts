// Types and their members.
import type { Declared, Method, Span, Stmt, TypeDecl, TypeRef, Variable } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { afterAnnotations, startsTypeDeclaration } from './lookahead';
import { modifiersOf, NO_MODIFIERS, withModifier, type Modifiers } from './modifiers';
import { argumentList } from './operands';
import { block, emptyBlock } from './statements';
import { dimensions, skipAnnotations, typeParameters, typeRef, typesAfter } from './typeRefs';
import { code, parent } from './unlinked';
import { declarationOf, parameterList, variableNamed } from './variables';

const AFTER_HEADER = /^([{};@]|class|interface|enum|public|protected|private|static|final|abstract|synchronized|void)$/;
const CONSTANT = ['public', 'static', 'final'];

/** From the keyword on. */
export function typeDeclaration(cursor: Cursor, start: number, written: Modifiers, outer?: TypeDecl): TypeDecl {
  const isAnnotation = cursor.take('@');
  const keyword = cursor.next() as 'class' | 'interface' | 'enum' | 'record';
  const name = cursor.isName() ? cursor.word : '';
  const type = emptyType(cursor, isAnnotation ? 'annotation' : keyword, name, cursor.takeName(), written, outer);
  type.start = start;
  if (outer && keyword !== 'class') imply(type, 'static');
  if (keyword === 'record') imply(type, 'final');
  type.typeParameters = typeParameters(cursor);
  for (const component of keyword === 'record' ? parameterList(cursor).parameters : NONE) {
    const modifiers = ['private', 'final'];
    type.fields.push({ ...component, owner: type, role: 'field', origin: 'record-component', modifiers });
  }
  if (keyword === 'class') type.superclass = typesAfter(cursor, 'extends')[0];
  type.interfaces = typesAfter(cursor, keyword === 'interface' ? 'extends' : 'implements');
  typesAfter(cursor, 'permits');
  return withBody(cursor, type);
}

/** At the opening brace. */
export function anonymousType(cursor: Cursor, superclass: TypeRef): TypeDecl {
  const nameSpan = { start: superclass.start, end: superclass.end };
  const type = emptyType(cursor, 'anonymous', '', nameSpan, NO_MODIFIERS, cursor.owner);
  type.qualifiedName = `${cursor.owner.qualifiedName}$${++cursor.anonymousTypes}`;
  type.superclass = superclass;
  return withBody(cursor, type);
}

export function emptyType(
  { start, unit }: Cursor,
  form: TypeDecl['form'],
  name: string,
  nameSpan: Span,
  { modifiers, annotations }: Modifiers,
  outer?: TypeDecl,
): TypeDecl {
  const prefix = outer?.qualifiedName ?? unit.packageName;
  const members: Omit<TypeDecl, 'classInit' | 'instanceInit'> = {
    kind: 'type',
    start,
    end: start,
    parent,
    code,
    name,
    nameSpan,
    modifiers,
    annotations,
    form,
    qualifiedName: prefix ? `${prefix}.${name}` : name,
    unit,
    outer,
    typeParameters: NONE,
    superclass: undefined,
    interfaces: NONE,
    fields: [],
    methods: [],
    memberTypes: [],
    bodySpan: { start, end: start },
    fieldsByName: undefined,
    methodsByName: undefined,
  };
  const type = members as TypeDecl;
  type.classInit = emptyMethod(type, 'initializer', '<clinit>', nameSpan, NO_MODIFIERS);
  type.instanceInit = emptyMethod(type, 'initializer', '<init>', nameSpan, NO_MODIFIERS);
  imply(type.classInit, 'private', 'static');
  imply(type.instanceInit, 'private');
  for (const initializer of [type.classInit, type.instanceInit]) initializer.body = emptyBlock(start, start);
  return type;
}

/** The made-up initialisers lie where the body does. */
export function placeBody(type: TypeDecl, start: number, end: number): void {
  const { bodySpan, classInit, instanceInit } = type;
  type.end = end;
  for (const span of [bodySpan, classInit, instanceInit, classInit.body, instanceInit.body]) {
    if (span) [span.start, span.end] = [start, end];
  }
}

function withBody(cursor: Cursor, type: TypeDecl): TypeDecl {
  // A half-typed header does not cost the type its members.
  while (!AFTER_HEADER.test(cursor.word)) cursor.next();
  const { owner } = cursor;
  const start = cursor.is('{') ? cursor.start : cursor.end;
  if (cursor.take('{')) {
    cursor.owner = type;
    cursor.enter();
    if (type.form === 'enum') enumConstants(cursor);
    while (!cursor.is('}')) {
      const first = cursor.start;
      const { index } = cursor;
      member(cursor, first, modifiersOf(cursor));
      if (cursor.index === index) cursor.skip();
    }
    cursor.leave(cursor.next());
    cursor.owner = owner;
  }
  placeBody(type, start, cursor.end);
  return type;
}

function enumConstants(cursor: Cursor): void {
  const { owner } = cursor;
  while (cursor.isName(afterAnnotations(cursor, cursor.index))) {
    const { start } = cursor;
    const constant = variableNamed(cursor, 'field', modifiersOf(cursor));
    const type: TypeRef = { ...constant.nameSpan, name: owner.name, args: NONE, dimensions: 0 };
    const args = argumentList(cursor);
    const body = cursor.is('{') ? anonymousType(cursor, type) : undefined;
    const { end } = cursor;
    const initializer = { kind: 'new' as const, start, end, parent, code, type, args, body };
    Object.assign(constant, { start, end, origin: 'enum-constant', type, initializer } satisfies Partial<Variable>);
    imply(constant, ...CONSTANT);
    owner.fields.push(constant);
    initialize(owner, constant, { kind: 'declaration', start, end, parent, code, variables: [constant] });
    cursor.take(',');
  }
}

/** From after the modifiers on. It adds the member to the cursor's owner, or leaves out one that has no name yet. */
export function member(cursor: Cursor, start: number, written: Modifiers): void {
  const { owner } = cursor;
  if (cursor.is('{')) return initialize(owner, written, block(cursor));
  if (startsTypeDeclaration(cursor)) {
    const nested = typeDeclaration(cursor, start, written, owner);
    if (owner.form === 'interface' || owner.form === 'annotation') imply(nested, 'public', 'static');
    return void owner.memberTypes.push(nested);
  }
  const generics = typeParameters(cursor);
  skipAnnotations(cursor);
  if (!cursor.isNameOrPrimitive()) return;
  const isConstructor = cursor.is(owner.name) && (cursor.peek() === '(' || cursor.peek() === '{');
  if (isConstructor || (cursor.isName() && cursor.peek() === '(')) return method(cursor, start, written, generics);
  const type = typeRef(cursor);
  if (!cursor.isName()) return;
  if (cursor.peek() === '(') return method(cursor, start, written, generics, type);
  // A half-typed word above `Item take()` declares no field.
  if (!/^[=;,[]$/.test(cursor.peek()) && cursor.startsLine()) return;
  const declaration = declarationOf(cursor, start, variableNamed(cursor, 'field', written, type), type);
  for (const field of declaration.variables) {
    if (owner.form === 'interface' || owner.form === 'annotation') imply(field, ...CONSTANT);
    owner.fields.push(field);
  }
  initialize(owner, declaration.variables[0] ?? written, declaration);
}

function initialize(owner: TypeDecl, { modifiers }: Modifiers, statement: Stmt): void {
  (modifiers.includes('static') ? owner.classInit : owner.instanceInit).body?.statements.push(statement);
}

/** From the name on. */
function method(cursor: Cursor, start: number, written: Modifiers, generics: string[], returnType?: TypeRef): void {
  const { owner, word: name } = cursor;
  const read = emptyMethod(owner, returnType ? 'method' : 'constructor', name, cursor.takeName(), written);
  if (owner.form === 'interface' && !read.modifiers.includes('private')) imply(read, 'public');
  if (owner.form === 'enum' && !returnType) imply(read, 'private');
  const isCompact = cursor.is('{');
  const { parameters, isVarargs } = parameterList(cursor);
  dimensions(cursor);
  read.start = start;
  read.typeParameters = generics;
  read.returnType = returnType;
  read.parameters = isCompact ? componentsAsParameters(owner) : parameters;
  read.isVarargs = isVarargs;
  read.throws = typesAfter(cursor, 'throws');
  if (owner.form === 'annotation') return skipElementDefault(cursor);
  if (cursor.is('{') && cursor.withCode) {
    read.body = block(cursor);
    read.isUnclosed = cursor.tookMissingBrace();
  } else if (cursor.is('{') || (returnType && cursor.is(';'))) cursor.skip();
  // A call that has strayed out of its method is no constructor.
  else if (!returnType) return;
  read.end = cursor.end;
  owner.methods.push(read);
}

function componentsAsParameters({ fields }: TypeDecl): Variable[] {
  return fields
    .filter(({ origin }) => origin === 'record-component')
    .map((field) => ({ ...field, role: 'parameter', origin: undefined, modifiers: NONE }));
}

/** An annotation's elements are not kept. */
function skipElementDefault(cursor: Cursor): void {
  if (cursor.take('default')) while (!cursor.is(';') && !cursor.is('}')) cursor.skip();
}

function emptyMethod(owner: TypeDecl, form: Method['form'], name: string, nameSpan: Span, written: Modifiers): Method {
  return {
    kind: 'method',
    start: nameSpan.start,
    end: nameSpan.end,
    parent,
    code,
    name,
    nameSpan,
    modifiers: written.modifiers,
    annotations: written.annotations,
    form,
    owner,
    typeParameters: NONE,
    parameters: NONE,
    isVarargs: false,
    returnType: undefined,
    throws: NONE,
    body: undefined,
    isUnclosed: false,
  };
}

function imply(declared: Declared, ...keywords: string[]): void {
  declared.modifiers = keywords.reduce(withModifier, declared.modifiers);
}
