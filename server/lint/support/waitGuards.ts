// The tests that decide whether a thread waits, and the code that follows the wait.
import type { Expr, Node, Stmt, Variable } from '../../java/ast';
import { factsAt, type Guard } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { alwaysExits, ancestorsInCode, variableOf, walk } from '../../java/tree';

const MAX_PARTS = 20;

/** The conditions that lead to the node, innermost first, without constants such as `while (true)`. */
export function guardsOf(java: JavaFile, node: Node): Guard[] {
  return factsAt(java, node).filter(({ subject }) => subject.kind !== 'literal');
}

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

/** The statements that run after the node completes, in order, up to the end of `limit` or of its method. */
export function statementsAfter(node: Node, limit?: Node): Stmt[] {
  const following: Stmt[] = [];
  let inner = node;
  for (const outer of ancestorsInCode(node)) {
    if (outer === limit) break;
    if (outer.kind === 'block' || outer.kind === 'case') {
      const later = outer.statements.slice(outer.statements.indexOf(inner as Stmt) + 1);
      following.push(...later);
      if (later.some(alwaysExits)) break;
    }
    inner = outer;
  }
  return following;
}
