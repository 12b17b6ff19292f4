import type { Expr } from '../../java/ast';
import type { JavaFile } from '../../java/file';

const MAX_HELPERS = 3;

/** The expression that makes the value, looking through variables and through helpers with one result. */
export function originOf(java: JavaFile, expr: Expr, depth = 0): Expr {
  const value = java.values.of(expr);
  const [result, ...others] = value.kind === 'call' && depth < MAX_HELPERS ? java.values.resultsOf(value) : [];
  return result && others.length === 0 ? originOf(java, result, depth + 1) : value;
}
