// Which code can throw. An `Error`, or a null that nothing hints at, does not count: they could come from anywhere.
import type { Call, Catch, Method, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { memoize } from '../../java/memo';
import { ancestorsInCode, walk } from '../../java/tree';
import { isLogging } from './logging';
import { perFile } from './perFile';

export type Thrown = 'anything' | 'interruption';

const HARMLESS = new RegExp(
  '^(size|isEmpty|length|getClass|nanoTime|currentTimeMillis|currentThread|interrupt|interrupted|isInterrupted' +
    '|onSpinWait|yield|lock|unlock\\w*|(try)?([rR]ead|[wW]rite)Lock|tryLock|newCondition|signal|signalAll|notify|notifyAll' +
    '|awaitUninterruptibly|isHeldByCurrentThread|isLocked|countDown|getCount|release|printStackTrace|empty(List|Set|Map)?)$',
);
const INTERRUPTIBLE = /^(wait|await|awaitNanos|awaitUntil|sleep|\w*[lL]ockInterruptibly)$/;
const RISKY = /^(run|call|accept|apply|close|flush|write|commit|rollback|send|\w*[lL]ockInterruptibly)$/;
const ATOMICS = [
  'AtomicInteger',
  'AtomicLong',
  'AtomicBoolean',
  'AtomicReference',
  'LongAdder',
  'ThreadLocal',
  'TimeUnit',
];

/** What the node itself can throw, its parts aside. */
export function thrownBy(java: JavaFile, node: Node): Thrown | undefined {
  switch (node.kind) {
    case 'throw':
    case 'index':
      return 'anything';
    case 'binary':
      return /^[/%]$/.test(node.operator) && !java.values.integer(node.right) ? 'anything' : undefined;
    case 'new': {
      const type = java.types.of(node);
      const constructor = java.calls.target(node);
      if (constructor?.body) return throwingMethods(java)(constructor) ? 'anything' : undefined;
      return node.args.length === 0 && (type?.library || type?.decl) ? undefined : 'anything';
    }
    case 'call':
      return thrownByCall(java, node);
    default:
      return undefined;
  }
}

function thrownByCall(java: JavaFile, call: Call): Thrown | undefined {
  const target = java.calls.target(call);
  if (INTERRUPTIBLE.test(call.name) && !target?.body) return 'interruption';
  if (/^try\w*Lock$/.test(call.name) && call.args.length === 2) return 'interruption';
  if (target?.body) return throwingMethods(java)(target) ? 'anything' : undefined;
  const takesFunction = call.args.some(({ kind }) => kind === 'lambda' || kind === 'method-ref');
  const isSafe =
    HARMLESS.test(call.name) ||
    isLogging(call) ||
    (java.types.isStaticCall(call, 'Math') && !call.name.endsWith('Exact')) ||
    (!takesFunction && java.types.receiverIsA(call, ...ATOMICS));
  return isSafe ? undefined : 'anything';
}

const throwingMethods = perFile((java) =>
  memoize(
    // An empty method is there to be overridden.
    (method: Method): boolean =>
      !method.body?.statements.length ? method.form === 'method' : firstThrower(java, method.body) !== undefined,
    () => true,
  ),
);

/** The first node at or below `root` whose exception leaves `root`. */
export function firstThrower(java: JavaFile, root: Node): Node | undefined {
  let found: Node | undefined;
  walk(root, (node) => {
    if (found || node.kind === 'lambda' || node.kind === 'type') return false;
    const thrown = thrownBy(java, node);
    if (thrown && !catchesAround(node, root).some((clause) => stops(clause, thrown))) found = node;
    return true;
  });
  return found;
}

/** The catch clauses that an exception from the node passes on its way out of `root`, innermost first. */
export function catchesAround(node: Node, root: Node | undefined = node.code): Catch[] {
  const clauses: Catch[] = [];
  for (let at = node; at !== root && at.parent; at = at.parent) {
    if (at.parent.kind === 'try' && at === at.parent.body) clauses.push(...at.parent.catches);
  }
  return clauses;
}

export function catches({ types }: Catch, ...names: string[]): boolean {
  return types.some(({ name }) => names.includes(name.slice(name.lastIndexOf('.') + 1)));
}

/** Whether the clause catches all that is thrown. */
export function stops(clause: Catch, thrown: Thrown): boolean {
  return catches(clause, 'Throwable', 'Exception', thrown === 'anything' ? 'RuntimeException' : 'InterruptedException');
}

/** A call of foreign code, or one that does input or output or declares an exception. */
export function isRisky(java: JavaFile, node: Node): boolean {
  return node.kind === 'call' && (RISKY.test(node.name) || !!java.calls.target(node)?.throws.length);
}

export function isInFinally(node: Node): boolean {
  return ancestorsInCode(node).some((outer) => outer.parent?.kind === 'try' && outer.parent.finally === outer);
}
