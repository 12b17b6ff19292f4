// Tells a harmless race, in which two threads work out the same immutable value, from one that matters.
import type { Expr, New, TypeDecl, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { find, has, isNull, namesStaticFinal, variableOf } from '../../java/tree';
import type { JavaType } from '../../java/types';

/** Calls that cost much, have an effect, or give another result each time. */
const NOT_REPEATABLE =
  /^(load(?!Class)|read|fetch|download|query|connect|open|generate|next|random|now$|nanoTime|currentTime|increment|getAnd[A-Z]|addAndGet|allocate|register|acquire|expensive|slow)/i;
/** Reflection objects and loggers, of which a second copy serves as well as the first. */
const DESCRIPTORS = /^(Class|Method|Field|Constructor|MethodHandle|MethodType|Annotation|Type|Logger|Log|URL|Path)$/;

/** Whether it does no harm if several threads each work out this value and store it. */
export function isRepeatable(
  java: JavaFile,
  value: Expr,
  storedAs: JavaType | undefined,
  writtenType?: string,
): boolean {
  const sources = sourcesOf(java, value);
  const hasEffect = (source: Expr) =>
    find(source, 'increment').length > 0 || find(source, 'call').some(({ name }) => NOT_REPEATABLE.test(name));
  if (/^(Class|ResourceBundle)$/.test(writtenType ?? '') && !sources.some((source) => variableOf(source))) return true;
  if (sources.some(hasEffect) || sources.some((source) => variableOf(source)?.role === 'parameter')) return false;
  if (storedAs?.library === 'Optional') return isImmutable(java, storedAs.args[0]);
  if (isImmutable(java, storedAs) || DESCRIPTORS.test(writtenType ?? '')) return true;
  return (
    sources.length > 0 &&
    sources.every((source) => isImmutable(java, java.types.actual(source)) || namesStaticFinal(source))
  );
}

/** The expressions that a value may come from, through a local that is assigned on several paths. */
export function sourcesOf(java: JavaFile, value: Expr): Expr[] {
  const source = java.values.throughLocals(value);
  if (source.kind === 'ternary') return [source.whenTrue, source.whenFalse];
  const local = variableOf(source);
  if (local?.role !== 'local') return [source];
  const isRead = (each: Expr) =>
    variableOf(each)?.role === 'field' || (each === local.initializer && each.kind === 'call' && each.name === 'get');
  return java.values.assignedTo(local).filter((each) => !isNull(each) && !isRead(each));
}

function isImmutable(java: JavaFile, type: JavaType | undefined): boolean {
  return java.safety.ofType(type) === 'immutable' || type?.decl?.form === 'enum';
}

/** Whether the value is a view such as a map's key set, which has no state besides its link to the object. */
export function isView(java: JavaFile, value: Expr, field: Variable): boolean {
  const sources = sourcesOf(java, value);
  return (
    !has(field, 'static') &&
    sources.length > 0 &&
    sources.every((source) => {
      const decl = source.kind === 'new' ? java.types.of(source)?.decl : undefined;
      if (source.kind !== 'new' || !decl) return false;
      const isLinked =
        source.args.some(({ kind }) => kind === 'this') || (decl.outer !== undefined && !has(decl, 'static'));
      return isLinked && decl.fields.every((each) => has(each, 'static') || (has(each, 'final') && !each.initializer));
    })
  );
}

/** Types of which a second object means a second resource, or a second place for changes to go. */
const ONE_OF_A_KIND = [
  'Executor',
  'Thread',
  'Timer',
  'Future',
  'Lock',
  'CountDownLatch',
  'Semaphore',
  'AutoCloseable',
  'AtomicInteger',
  'AtomicLong',
  'AtomicBoolean',
  'AtomicReference',
  'LongAdder',
];
const RESOURCE =
  /(Connection|Client|Pool|Executor|Session|Socket|Channel|Service|Manager|Registry|Queue|Lock|Counter)$/;

/** Whether the code shows that it matters which of two such values is kept, or that making a second one costs much. */
export function isOneOfAKind(java: JavaFile, value: Expr, owner: TypeDecl, depth = 0): boolean {
  const { types, values } = java;
  return sourcesOf(java, value).some((source) => {
    const type = types.actual(source);
    if (types.isA(source, ...ONE_OF_A_KIND) || RESOURCE.test(type?.name ?? '')) return true;
    if (source.kind === 'new') {
      const isEmptyContainer = types.isA(source, 'Collection', 'Map') && variableOf(value) === undefined;
      const isStateless = source.args.length === 0 && !types.isA(source, 'Collection', 'Map');
      return type?.decl === owner || isEmptyContainer || isStateless || hasChangingState(java, source);
    }
    if (source.kind !== 'call') return false;
    if (NOT_REPEATABLE.test(source.name) || types.receiverIsA(source, 'Supplier', 'Callable', 'Function')) return true;
    return (
      depth === 0 &&
      values.resultsOf(source).some((result) => result.kind === 'new' && isOneOfAKind(java, result, owner, 1))
    );
  });
}

/** Whether a new object is not known to stay as it was made. */
function hasChangingState(java: JavaFile, made: New): boolean {
  const type = java.types.of(made);
  if (!type?.decl) return !type?.library;
  const fields = type.decl.fields.filter((field) => !has(field, 'static'));
  const isOpen = java.declares(type.decl) && fields.some((field) => !has(field, 'final') && !has(field, 'private'));
  return (
    isOpen ||
    java.safety.ofType(type) !== undefined ||
    type.decl.methods.some(({ name }) => /^(set|add|close|incr)/.test(name))
  );
}

/** Whether the value is newly made, and holds threads or a connection, which a lost copy would leak. */
export function isResource(java: JavaFile, value: Expr): boolean {
  return sourcesOf(java, value).some((source) => {
    const isMade =
      source.kind === 'new' ||
      (source.kind === 'call' && /^(new|create|open|connect|build|getConnection$)/.test(source.name));
    const stored = source.parent?.kind === 'assign' ? variableOf(source.parent.target)?.type?.name : undefined;
    const name = java.types.actual(source)?.name ?? stored ?? (source.kind === 'new' ? source.type.name : '');
    return (
      isMade && (java.types.isA(source, 'Executor', 'Thread', 'Timer') || /(Connection|Client|Pool|Socket)$/.test(name))
    );
  });
}
