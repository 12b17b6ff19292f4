// Fields, locals, parameters and the bindings of patterns.
import type { Declaration, TypeRef, Variable } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { initialValue } from './expressions';
import { afterType } from './lookahead';
import { modifiersOf, NO_MODIFIERS, type Modifiers } from './modifiers';
import { dimensions, skipAnnotations, typeRef } from './typeRefs';
import { code, parent } from './unlinked';

/** Takes a name, and any brackets after it. */
export function variableNamed(cursor: Cursor, role: Variable['role'], written: Modifiers, type?: TypeRef): Variable {
  const name = cursor.isName() ? cursor.word : '';
  const nameSpan = cursor.takeName();
  const brackets = dimensions(cursor);
  const stated = type?.name === 'var' || type?.name === 'val' ? undefined : type;
  return {
    kind: 'variable',
    start: nameSpan.start,
    end: cursor.end,
    parent,
    code,
    name,
    nameSpan,
    modifiers: written.modifiers,
    annotations: written.annotations,
    role,
    origin: undefined,
    owner: cursor.owner,
    type: stated && brackets > 0 ? { ...stated, dimensions: stated.dimensions + brackets } : stated,
    initializer: undefined,
    summarized: undefined,
  };
}

/** Takes the initialiser, if one comes next. */
export function initialized(cursor: Cursor, variable: Variable): Variable {
  if (cursor.take('=')) variable.initializer = initialValue(cursor);
  variable.end = cursor.end;
  return variable;
}

/** From the first name to the semicolon. */
export function declarationOf(cursor: Cursor, start: number, first: Variable, type: TypeRef): Declaration {
  const variables = [initialized(cursor, first)];
  while (cursor.take(',') && cursor.isName()) {
    variables.push(initialized(cursor, variableNamed(cursor, first.role, first, type)));
  }
  cursor.take(';');
  return { kind: 'declaration', start, end: cursor.end, parent, code, variables };
}

export interface Parameters {
  parameters: Variable[];
  isVarargs: boolean;
}

const NO_PARAMETERS: Parameters = { parameters: NONE, isVarargs: false };

/** A list in parentheses, if one comes next. Only a lambda's may leave the types out. */
export function parameterList(cursor: Cursor, mayBeUntyped = false): Parameters {
  if (!cursor.take('(') || cursor.take(')')) return NO_PARAMETERS;
  const parameters: Variable[] = [];
  let isVarargs: boolean;
  do {
    const { start, index } = cursor;
    const written = modifiersOf(cursor);
    const isUntyped = mayBeUntyped && (cursor.peek() === ',' || cursor.peek() === ')');
    const type = isUntyped ? undefined : typeRef(cursor);
    skipAnnotations(cursor);
    isVarargs = cursor.take('...');
    if (type && isVarargs) type.dimensions++;
    // A receiver, as in `Outer Outer.this`, is no parameter.
    while (cursor.isName() && cursor.peek() === '.') cursor.moveTo(cursor.index + 2);
    if (cursor.take('this')) continue;
    if (!cursor.isName() || cursor.peek() === '(') {
      // The list is not closed, and this may be the next member.
      if (!cursor.is(')') && !cursor.is(',')) cursor.moveTo(index);
      continue;
    }
    const parameter = variableNamed(cursor, 'parameter', written, type);
    if (!isVarargs) parameter.start = start;
    parameters.push(parameter);
  } while (cursor.take(','));
  cursor.take(')');
  return { parameters: parameters.slice(), isVarargs };
}

/** In a `case`, where a constant may stand too. */
export function startsPattern(cursor: Cursor): boolean {
  const after = afterType(cursor, cursor.index);
  return cursor.is('final') || (after >= 0 && (cursor.isName(after) || cursor.wordAt(after) === '('));
}

/** Takes a pattern or a bare type, and gives the variables that it binds. */
export function pattern(cursor: Cursor): Variable[] {
  if (cursor.take('_')) return NONE;
  if (cursor.is('final') || cursor.is('@')) modifiersOf(cursor);
  const type = typeRef(cursor);
  if (cursor.isName()) return [variableNamed(cursor, 'local', NO_MODIFIERS, type)];
  if (!cursor.take('(')) return NONE;
  cursor.enter();
  const components: Variable[][] = [];
  do components.push(pattern(cursor));
  while (cursor.take(','));
  cursor.take(')');
  return cursor.leave(components.flat());
}
