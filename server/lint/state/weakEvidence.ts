import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has } from '../../java/tree';
import { isUnguarded, racyChanges } from './uses';

/**
 * Whether the field is the exception in a class that takes care of its state. A lock or a volatile field says little
 * about a class that has many unprotected fields: those are settings, or belong to one thread.
 */
export function protectsItsOtherState(java: JavaFile, field: Variable): boolean {
  const others = field.owner.fields.filter((other) => other !== field && !has(other, 'static'));
  const unprotected = others.filter((other) => racyChanges(java, other).some((change) => isUnguarded(java, change)));
  return unprotected.length <= (others.length <= 3 ? 1 : 0);
}
