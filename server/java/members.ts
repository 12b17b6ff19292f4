// The members that a type itself declares, by name. The table is kept on the type, so every file that asks shares it.
import type { Method, TypeDecl, Variable } from './ast';
import { append, NONE } from './memo';

export function fieldNamed(type: TypeDecl, name: string): Variable | undefined {
  if (type.fields.length === 0) return undefined;
  if (!type.fieldsByName) {
    type.fieldsByName = new Map();
    for (const field of type.fields.toReversed()) type.fieldsByName.set(field.name, field);
  }
  return type.fieldsByName.get(name);
}

/** Without the constructors. */
export function methodsNamed(type: TypeDecl, name: string): Method[] {
  if (!type.methodsByName) {
    type.methodsByName = new Map();
    for (const method of type.methods) if (method.form === 'method') append(type.methodsByName, method.name, method);
  }
  return type.methodsByName.get(name) ?? NONE;
}
