import type { Stmt } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { contains } from '../../java/tree';
import { remove, wrapStatements } from '../edits';
import type { Edit } from '../rule';

/**
 * Puts statements in a `try` whose `finally` runs `cleanup`. With `moved`, which is that clean-up as one of the
 * statements, only those before it go in. Absent where a local would go out of scope too early.
 */
export function wrapInTryFinally(
  java: JavaFile,
  statements: Stmt[],
  cleanup: string,
  moved?: Stmt,
): Edit[] | undefined {
  const end = moved ? statements.indexOf(moved) : statements.length;
  const [next, ...more] = statements.slice(end + 1);
  // Returning a local does nothing that the clean-up could affect, so it can come along.
  const returnsLocal =
    next?.kind === 'return' &&
    more.length === 0 &&
    next.value?.kind === 'name' &&
    next.value.variable?.role === 'local';
  const inside = statements.slice(0, returnsLocal ? end + 2 : end);
  const [first, last] = [inside[0], inside.at(-1)];
  if (end <= 0 || !first || !last) return undefined;
  const range = { start: first.start, end: last.end };
  const locals = inside.flatMap((statement) => (statement.kind === 'declaration' ? statement.variables : []));
  if (locals.some((local) => java.referencesTo(local).some((use) => !contains(range, use)))) return undefined;
  const wrapping = wrapStatements(java, first, last, 'try {', ['} finally {', `\t${cleanup}`, '}']);
  if (!moved) return wrapping;
  const removal = remove(java, moved);
  return [...wrapping.filter(({ start }) => start < removal.start || start >= removal.end), removal];
}
