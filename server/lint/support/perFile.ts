import type { JavaFile } from '../../java/file';
import { cached } from '../../java/memo';

/** Works something out once for a file, for all the rules that need it. */
export function perFile<Value>(compute: (java: JavaFile) => Value): (java: JavaFile) => Value {
  return (java) => java.remember(compute);
}

/** Makes a function that is worked out once for each file and key, however many rules ask. */
export function perFileAndKey<Key, Value>(
  compute: (java: JavaFile, key: Key) => Value,
): (java: JavaFile, key: Key) => Value {
  const answersFor = (java: JavaFile) => cached((key: Key) => compute(java, key));
  return (java, key) => java.remember(answersFor)(key);
}
