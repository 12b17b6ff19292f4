import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';

/** Whether whoever gets the field's value can change it, and has no protection in doing so. */
export function isOpenToChange(java: JavaFile, field: Variable): boolean {
  const made = java.values.soleValue(field);
  const isEmptyArray =
    made?.kind === 'new-array' &&
    made.items.length === 0 &&
    (!made.sizes[0] || java.values.integer(made.sizes[0]) === 0);
  return !isEmptyArray && /^(unsafe|stateful)$/.test(java.safety.of(field) ?? '');
}
