import type { JavaFile } from '../../java/file';

/** Works something out once for a file, for all the rules that need it. */
export function perFile<Value>(compute: (java: JavaFile) => Value): (java: JavaFile) => Value {
  return (java) => java.remember(compute);
}
