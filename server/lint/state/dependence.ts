import type { Expr, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { canFollow, variableOf, walk } from '../../java/tree';

/** The first expression that passes the test among those that a value is computed from, looking through locals. */
export function findSource(java: JavaFile, value: Expr, test: (source: Node) => boolean): Node | undefined {
  const pending = new Set<Expr>([value]);
  let found: Node | undefined;
  for (const expr of pending) {
    walk(expr, (node) => {
      if (found || node.kind === 'lambda' || node.kind === 'type') return false;
      if (test(node)) found = node;
      if (node.kind !== 'name' || node.variable?.role !== 'local') return true;
      const only = java.values.reaching(node);
      const earlier = only ? [only] : java.values.assignedTo(node.variable).filter((each) => canFollow(each, node));
      for (const source of earlier) pending.add(source);
      return true;
    });
  }
  return found;
}

/** The read of the field, direct or through its getter, that a value is computed from. */
export function readBehind(java: JavaFile, value: Expr, field: Variable): Node | undefined {
  return findSource(java, value, (node) => {
    if (node.kind !== 'name' && node.kind !== 'field-access' && node.kind !== 'call') return false;
    if (variableOf(node.kind === 'call' ? java.values.getterResult(node) : node) !== field) return false;
    return field.modifiers.includes('static') || /^this:[^.]*$/.test(java.values.holderOf(node, field.owner));
  });
}

export function dependsOn(java: JavaFile, value: Expr, field: Variable): boolean {
  return readBehind(java, value, field) !== undefined;
}

const MAX_PARTS = 20;

/** The variables that the node reads, with those behind its locals and behind helpers such as `isFull()`. */
export function stateReadBy(java: JavaFile, root: Node): Set<Variable> {
  const variables = new Set<Variable>();
  const parts = new Set<Node>([root]);
  for (const part of parts) {
    walk(part, (node) => {
      const variable = variableOf(node as Expr);
      if (variable) variables.add(variable);
      const helper = node.kind === 'call' && !node.receiver ? java.calls.target(node)?.body : undefined;
      const sources =
        variable?.role === 'local' ? java.values.assignedTo(variable).filter(({ end }) => end <= node.start) : [];
      for (const behind of helper ? [helper] : sources) if (parts.size < MAX_PARTS) parts.add(behind);
    });
  }
  return variables;
}
