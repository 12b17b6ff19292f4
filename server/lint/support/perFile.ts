import type { JavaFile } from '../../java/file';

/** Works something out once for a file, for all the rules that need it. */
export function perFile<Value>(compute: (java: JavaFile) => Value): (java: JavaFile) => Value {
  const answers = new WeakMap<JavaFile, Value>();
  return (java) => {
    if (!answers.has(java)) answers.set(java, compute(java));
    return answers.get(java) as Value;
  };
}
