// Tells a harmless race, in which two threads work out the same immutable value, from one that matters.
import type { Expr, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { find, has, isNull, variableOf } from '../../java/tree';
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
  if (sources.some(hasEffect) || sources.some((source) => variableOf(source)?.role === 'parameter')) return false;
  if (isImmutable(java, storedAs) || DESCRIPTORS.test(writtenType ?? '')) return true;
  return (
    sources.length > 0 && sources.every((source) => isImmutable(java, java.types.actual(source)) || isConstant(source))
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
  return java.types.safetyOfType(type) === 'immutable' || type?.decl?.form === 'enum';
}

function isConstant(expr: Expr): boolean {
  const field = variableOf(expr);
  return field !== undefined && has(field, 'static') && has(field, 'final');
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
