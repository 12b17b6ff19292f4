// Locks that annotations name: `@GuardedBy`, and Lombok's `@Synchronized` and `@Locked`.
import type { Annotation, Expr, Method, TypeDecl, Variable } from './ast';
import type { JavaFile } from './file';
import { makeLock, type Lock } from './lock';
import { annotation, has } from './tree';
import { isPrimitive } from './types';

/** A guard is a lock, or certainly cannot be one for the given reason, or is `undefined` when we cannot tell. */
export type ResolvedGuard = { lock: Lock } | { invalid: string } | undefined;

export function guardsOf(member: Method | Variable): { text: string; at: Annotation }[] {
  const at = annotation(member, 'GuardedBy', 'Holding');
  return at ? (at.values.value ?? []).map((text) => ({ text: text.trim(), at })) : [];
}

/** The locks that a method's callers promise to hold. */
export function declaredLocks(java: JavaFile, method: Method): Lock[] {
  return guardsOf(method).map(({ text, at }) => {
    const guard = resolveGuard(java, method, text, at);
    const lock = guard && 'lock' in guard ? guard.lock : makeLock('monitor', `unknown:${text}`, text, at);
    return { ...lock, origin: 'declared' };
  });
}

export function lombokLock(java: JavaFile, method: Method): Lock | undefined {
  const at = annotation(method, 'Synchronized', 'Locked', 'Read', 'Write');
  if (!at) return undefined;
  const isHalf = at.name === 'Read' || at.name === 'Write';
  if (isHalf && !method.owner.unit.imports.some(({ name }) => name.startsWith('lombok'))) return undefined;
  const { owner } = method;
  const isStatic = has(method, 'static');
  const name = at.values.value?.[0] ?? (isStatic ? '$LOCK' : '$lock');
  const field = java.types.fieldOf(owner, name);
  const self = java.values.self(owner);
  const generated = isStatic ? `static:${owner.qualifiedName}.${name}` : `${self}.${name}`;
  const object = field ? java.values.identityOfField(field, self) : generated;
  const lock = makeLock(at.name === 'Synchronized' ? 'monitor' : 'lock', object, name, at, field);
  return isHalf ? { ...lock, mode: at.name === 'Read' ? 'read' : 'write' } : lock;
}

export function resolveGuard(java: JavaFile, member: Method | Variable, text: string, at: Annotation): ResolvedGuard {
  const { types, values } = java;
  const { owner } = member;
  const isStatic = has(member, 'static');
  const monitor = (object: string) => ({ lock: makeLock('monitor', object, text, at) });
  if (text === '') return { invalid: 'it is empty' };
  if (text === 'this' && isStatic) return { invalid: 'a static member has no `this`' };
  if (text === 'this')
    return { lock: makeLock(types.isA(owner, 'Lock') ? 'lock' : 'monitor', values.self(owner), text, at) };
  if (text === 'itself')
    return member.kind === 'variable' ? fieldGuard(java, member, [], member.name, at, owner) : undefined;

  const [, typeName, keyword] = /^(.+)\.(class|this)$/.exec(text) ?? [];
  if (typeName) {
    const type = types.resolveName(typeName, owner);
    if (!type) return undefined;
    return keyword === 'class' ? monitor(`class:${type.name}`) : type.decl && monitor(values.self(type.decl));
  }

  const path = text.replace(/^(\w+\.)?this\./, '').replace(/\.(read|write)Lock\(\)$/, '');
  if (!/^[\w$]+(\(\))?(\.[\w$]+)*$/.test(path)) return undefined;
  const [first = '', ...rest] = path.split('.');
  const scopes: TypeDecl[] = [];
  for (let type: TypeDecl | undefined = owner; type; type = type.outer) scopes.push(type);
  const qualifier = /^(\w+)\.this\./.exec(text)?.[1];
  for (const scope of scopes.slice(
    Math.max(
      0,
      scopes.findIndex(({ name }) => name === qualifier),
    ),
  )) {
    if (first.endsWith('()')) {
      const getter = types.methodsOf(scope, first.slice(0, -2))[0];
      const only = getter?.body?.statements[0];
      const result = only?.kind === 'return' ? only.value : undefined;
      if (getter)
        return result && rest.length === 0 ? { lock: { ...lockFor(java, result), name: text, at } } : undefined;
    }
    const field = types.fieldOf(scope, first);
    if (!field) continue;
    if (isStatic && !has(field, 'static'))
      return { invalid: `each object has its own \`${first}\`, and the member is static` };
    return fieldGuard(java, field, rest, text, at, scope);
  }
  const holder = types.resolveName(first, owner)?.decl;
  const constant = holder && rest[0] !== undefined ? types.fieldOf(holder, rest[0]) : undefined;
  if (constant) return fieldGuard(java, constant, rest.slice(1), text, at, constant.owner);

  const isParameter = member.kind === 'method' && member.parameters.some(({ name }) => name === first);
  const isLocal = scopes.some(({ code }) => code !== undefined);
  const mayInherit = scopes.some(
    (scope) => scope.superclass && !types.supertypes(scope).every((type) => type?.decl || type?.library),
  );
  const isImported = owner.unit.imports.some(({ isStatic: imported, name }) => imported && name.endsWith(`.${first}`));
  const isElsewhere = /^[A-Z]/.test(first) && (rest.length > 0 ? !holder : holder !== undefined);
  if (isParameter || isLocal || mayInherit || isImported || isElsewhere || /^\$lock$/i.test(first)) return undefined;
  return { invalid: `there is no ${first.endsWith('()') ? 'method' : 'field'} \`${holder ? path : first}\`` };
}

function lockFor(java: JavaFile, expr: Expr): Lock {
  return java.types.isA(expr, 'Lock', 'ReadWriteLock') ? java.locks.lockOf(expr) : java.locks.monitorOf(expr);
}

function fieldGuard(
  java: JavaFile,
  root: Variable,
  path: string[],
  text: string,
  at: Annotation,
  scope: TypeDecl,
): ResolvedGuard {
  const { types, values } = java;
  let field = root;
  let object = values.identityOfField(root, values.self(scope));
  for (const name of path) {
    const decl = types.of(field)?.decl;
    const next = decl && types.fieldOf(decl, name);
    if (!next) return undefined;
    [field, object] = [next, values.identityOfField(next, object)];
  }
  if (isPrimitive(types.of(field))) return { invalid: `\`${field.name}\` is a primitive` };
  const isLock = types.isA(field, 'Lock', 'ReadWriteLock', 'StampedLock');
  const half = isLock && path.length === 0 ? values.soleValue(field) : undefined;
  if (half?.kind === 'call' && /^(read|write)Lock$/.test(half.name))
    return { lock: { ...java.locks.lockOf(half), name: text, at } };
  return { lock: makeLock(isLock ? 'lock' : 'monitor', object, text, at, field) };
}
