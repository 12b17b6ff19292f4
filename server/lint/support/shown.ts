// Values that only people get to see, so that a race on them spoils nothing but a line of text.
import type { Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, contains, enclosingMethod, statementsOf, variableOf } from '../../java/tree';
import { isLogCall, isOnlyLogged } from './logging';

const MAX_LOCALS_FOLLOWED = 2;

/** Whether the value only goes into a log, `toString`, an exception's message, an assertion or a thread's name. */
export function isOnlyShown(java: JavaFile, node: Node): boolean {
  return onlyReaches(java, node, isShownHere);
}

/** Whether the node is at such a place, or initialises a local whose uses all are. */
export function onlyReaches(java: JavaFile, node: Node, isPlace: (use: Node) => boolean, depth = 0): boolean {
  if (isPlace(node)) return true;
  const local = depth < MAX_LOCALS_FOLLOWED ? ancestorsInCode(node).find(({ kind }) => kind === 'variable') : undefined;
  const uses = local?.kind === 'variable' && local.role === 'local' ? java.referencesTo(local) : [];
  return uses.length > 0 && uses.every((use) => onlyReaches(java, use, isPlace, depth + 1));
}

function isShownHere(node: Node): boolean {
  const isLog = (each: Node) => each.kind === 'expression' && isLogCall(each.expression);
  return (
    enclosingMethod(node)?.name === 'toString' ||
    isOnlyLogged(node) ||
    ancestorsInCode(node).some(
      (outer) =>
        outer.kind === 'throw' ||
        outer.kind === 'assert' ||
        isThreadName(outer) ||
        (outer.kind === 'if' &&
          !outer.whenFalse &&
          contains(outer.condition, node) &&
          statementsOf(outer.whenTrue).length > 0 &&
          statementsOf(outer.whenTrue).every(isLog)),
    )
  );
}

/** The `"worker-" + n` of `new Thread(task, "worker-" + n)`, or the argument of `thread.setName`. */
function isThreadName(node: Node): boolean {
  const { parent } = node;
  if (parent?.kind === 'new') return node.kind === 'binary' && /Thread$/.test(parent.type.name);
  if (parent?.kind !== 'call' || parent.name !== 'setName' || parent.args[0] !== node) return false;
  const { receiver } = parent;
  return /Thread$/.test((receiver?.kind === 'call' ? receiver.name : variableOf(receiver)?.type?.name) ?? '');
}
