// The parts of a finding that speak of the uses of a field.
import { isChange, type Access } from '../../java/accesses';
import type { Node, Span } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingMethod } from '../../java/tree';
import { simpleName } from '../../java/types';
import { dependsOn } from './dependence';

const MAX_RELATED = 5;

/** The name alone, without `this.` or a class before it. */
export function placeOf({ node }: Access): Span {
  return node.kind === 'field-access' ? node.nameSpan : node;
}

/** "in `add()`", for messages. */
export function where(node: Node): string {
  const method = enclosingMethod(node);
  if (!method || method.form === 'initializer') return 'in an initialiser';
  return method.form === 'constructor' ? 'in the constructor' : `in \`${method.name}()\``;
}

/** Related locations for the other uses of a field. */
export function relatedUses(uses: Access[], except?: Access): { at: Span; message: string }[] {
  return uses
    .filter(({ node }) => node !== except?.node)
    .slice(0, MAX_RELATED)
    .map((use) => ({
      at: placeOf(use),
      message: `\`${use.variable.name}\` is ${isChange(use) ? 'changed' : 'read'} ${where(use.node)}`,
    }));
}

/** A sentence on what an unguarded change can lead to. */
export function consequence(java: JavaFile, { kind, variable, value }: Access): string {
  if (kind === 'update' || (value && dependsOn(java, value, variable)))
    return 'Two updates at once can lose one of them.';
  if (kind === 'write') return 'A thread can miss the new value, or get one that was meant for another.';
  const type = java.types.actual(variable);
  if (!type || type.dimensions > 0) return "Threads can miss or overwrite each other's elements.";
  return `${simpleName(type)} is not thread-safe, so it can lose data or throw.`;
}
