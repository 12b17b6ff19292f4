// In a small class a racy pattern is the whole story. In a larger one it is as often part of a protocol that we cannot
// see, or harmless by design, so there a warning also needs a sign that something goes wrong.
import type { Access } from '../../java/accesses';
import type { Node, TypeDecl, Variable } from '../../java/ast';
import { hasPublicApi } from '../../java/calls';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import {
  contains,
  enclosingMethod,
  enclosingType,
  has,
  isNull,
  literalText,
  outermostType,
  storedIn,
  variableOf,
} from '../../java/tree';
import type { JavaType } from '../../java/types';
import { perFileAndKey } from '../support/perFile';
import { isOnlyShown } from '../support/shown';
import type { Doubt } from './doubt';
import { isThreadBody } from './overlap';
import { touchesContent } from './uses';

const MAX_STATEMENTS_WHEN_SMALL = 20;
const MAX_IMPORTS_WHEN_ALONE = 2;
const STATEMENTS = ['expression', 'declaration', 'return', 'throw'] as const;

const isPlain = perFileAndKey((java, top: TypeDecl): boolean => {
  const statements = STATEMENTS.flatMap((kind): readonly Node[] => java.all(kind));
  const isSmall = statements.filter((each) => contains(top, each)).length <= MAX_STATEMENTS_WHEN_SMALL;
  if (isSmall && standsAlone(java, top)) return true;
  // A program or a test in one file shows all its threads.
  return (
    !hasPublicApi(top) &&
    java.threads.tasks.some(({ site }) => java.sharing.isInTest(site) || enclosingMethod(site)?.name === 'main')
  );
});

/** A class that extends or leans on others of its project is one part of a larger design, however small it is. */
function standsAlone(java: JavaFile, top: TypeDecl): boolean {
  const isElsewhere = (type: JavaType | undefined) => type?.decl && !type.library && !java.declares(type.decl);
  const imported = top.unit.imports.filter(({ name }) => isElsewhere(java.types.qualified(name)));
  const extendsOther = java.types.supertypes(top).some(isElsewhere);
  return !extendsOther && imported.length <= MAX_IMPORTS_WHEN_ALONE && !internalPackage(java);
}

/** False in a small class that stands alone, a one-file program, and a bean or servlet, which its container calls on many threads. */
export function needsSignOfHarm(java: JavaFile, node: Node): boolean {
  const type = enclosingType(node);
  const isManaged = type && /^(bean|servlet)$/.test(java.sharing.singleton(type)?.form ?? '') && !has(type, 'abstract');
  return !isManaged && isInLargerCode(java, node);
}

/** Like `needsSignOfHarm`, with no exception for beans and servlets. */
export function isInLargerCode(java: JavaFile, node: Node): boolean {
  const type = enclosingType(node);
  return type !== undefined && !isPlain(java, outermostType(type));
}

/** The doubt, which counts only where a sign of harm is needed. */
export function inLargerCode(java: JavaFile, node: Node, doubt: () => Doubt): Doubt {
  return needsSignOfHarm(java, node) ? doubt() : undefined;
}

/** A package by such a name is called by its own project alone, which often keeps each object to one thread. */
export function internalPackage({ unit }: JavaFile): Doubt {
  return /(^|\.)(internal|impl)(\.|$)|^sun\./.test(unit.packageName)
    ? 'this package is internal, and its callers may see to it'
    : undefined;
}

/** Whether any code may call the method that the node is directly in. */
export function isInPublicMethod(java: JavaFile, node: Node): boolean {
  const runner = java.threads.runnerOf(node);
  return runner?.kind === 'method' && has(runner, 'public') && !runner.owner.code && !has(runner.owner, 'private');
}

/** The field only decides what is logged, or is only used while debugging is switched on. */
export function onlyDiagnostic(java: JavaFile, field: Variable, isCopy = false): Doubt {
  const uses = java.accesses.of(field);
  const reads = uses.filter(({ kind, node }) => kind === 'read' || node.parent?.parent?.kind !== 'expression');
  const isUnderSwitch = ({ node }: Access) =>
    factsAt(java, node).some(
      ({ subject, relation }) => /^(true|non-null)$/.test(relation) && /debug|trace/i.test(java.source(subject)),
    );
  const isShown = ({ node }: Access) => {
    const copy = fieldSetBy(node.parent?.kind === 'increment' ? node.parent : node);
    return isOnlyShown(java, node) || (copy !== undefined && !isCopy && onlyDiagnostic(java, copy, true) !== undefined);
  };
  const isDiagnostic = (reads.length > 0 && reads.every(isShown)) || uses.every(isUnderSwitch);
  return isDiagnostic ? `\`${field.name}\` only serves diagnostics` : undefined;
}

function fieldSetBy(node: Node): Variable | undefined {
  const target = storedIn(node);
  return target?.role === 'field' ? target : undefined;
}

/** `if (TRACING)`, where that is a constant `false`. */
export function switchedOff(java: JavaFile, node: Node): Doubt {
  const isOff = factsAt(java, node).some(({ subject, relation, isCertain }) => {
    const flag = variableOf(subject);
    const value = flag?.role === 'field' && has(flag, 'final') ? flag.initializer : undefined;
    return isCertain && relation === 'true' && literalText(value) === 'false';
  });
  return isOff ? 'a constant switches this code off' : undefined;
}

/** Threads that all store the same constant lose nothing. */
export function oneWay(java: JavaFile, changes: Access[]): Doubt {
  const [only, ...others] = new Set(
    changes.map(({ kind, value }) => (kind === 'write' && value?.kind === 'literal' ? value.text : undefined)),
  );
  return only !== undefined && others.length === 0 ? `it is only ever set to \`${only}\`` : undefined;
}

/**
 * What does harm in a use that lacks its lock is a race on a collection, a change that anyone can ask for, and a call on
 * what may be null by then.
 */
export function harmlessWithoutLock(java: JavaFile, use: Access, changes: Access[]): Doubt {
  const { node, variable, call, kind } = use;
  const isCleared = changes.some((change) => change.code !== use.code && isNull(change.value));
  if (call && java.safety.of(variable) === 'synchronized' && !isCleared)
    return `each call on \`${variable.name}\` takes a lock of its own`;
  const isContainer = java.types.isA(variable, 'Collection', 'Map', 'StringBuilder');
  if (isContainer && changes.some((change) => change.kind === 'mutate') && touchesContent(use))
    return /^(size|isEmpty|comparator)$/.test(call?.name ?? '')
      ? 'a size is out of date as soon as it is read'
      : singleLookUp(java, use, changes);
  const callers = kind === 'update' && use.code.kind === 'method' ? java.calls.callersOf(use.code) : [];
  const isOpen = [node, ...callers].some((each) => isInPublicMethod(java, each) && !isThreadBody(java, each.code));
  if (!isOpen) return 'the class may keep this code to one thread at a time';
  if (kind === 'update' || isNull(use.value)) return undefined;
  if (kind !== 'read') return 'a plain store loses nothing that another thread has worked out';
  const isTested = factsAt(java, node).some(
    ({ subject, relation }) => relation === 'non-null' && variableOf(subject) === variable,
  );
  return call && isCleared && isTested ? undefined : 'the read can only get a value that is a moment old';
}

/** A weak map unlinks entries while it is read, and each change rearranges a tree or an access order. */
const FRAGILE = ['WeakHashMap', 'LinkedHashMap', 'TreeMap', 'TreeSet'];

/** One `get` or `contains` of a hash table that only grows at worst misses an entry. */
function singleLookUp(java: JavaFile, { variable, call }: Access, changes: Access[]): Doubt {
  const onlyGrows = changes.every((change) => !/^(remove|clear)/.test(change.call?.name ?? ''));
  const isLookUp = /^(get|getOrDefault|contains|containsKey)$/.test(call?.name ?? '');
  const canThrow = FRAGILE.includes(java.types.actual(variable)?.library ?? '') || java.types.isA(variable, 'List');
  return isLookUp && onlyGrows && !canThrow ? 'one look-up can at worst miss an entry' : undefined;
}
