// Fixes that put code under a lock, or make a field volatile.
import type { Method, Node, Stmt, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { holds, makeLock, type Lock } from '../../java/lock';
import { isMain } from '../../java/sharing';
import { contains, enclosingMethod, find, has, statementOf } from '../../java/tree';
import { addModifier, indentAt, isDeclaredAlone, lineEnd, startsLine, wrapStatements } from '../edits';
import type { Edit, Fix } from '../rule';
import { isThreadBody, isWait } from '../state/overlap';
import { liveUses } from '../state/uses';

export function makeVolatile(java: JavaFile, field: Variable): Fix | undefined {
  if (!isDeclaredAlone(java, field) || has(field, 'final') || has(field, 'volatile')) return undefined;
  return { title: `Make \`${field.name}\` volatile`, edits: [addModifier(java, field, 'volatile')] };
}

/** The monitor that a `synchronized` method would take to guard the field. */
function ownMonitor(java: JavaFile, field: Variable): Lock {
  const { owner } = field;
  return has(field, 'static')
    ? makeLock('monitor', `class:${owner.qualifiedName}`, `${owner.name}.class`, field)
    : makeLock('monitor', java.values.self(owner), 'this', field);
}

/** Puts every use of the field under its object's or class's monitor. A volatile field may still be read without it. */
export function synchronizeField(java: JavaFile, field: Variable, also: Node[] = []): Fix | undefined {
  if (!java.declares(field) || field.owner.form === 'anonymous') return undefined;
  const isFreeToRead = has(field, 'volatile') && java.safety.of(field) !== 'unsafe';
  const uses = liveUses(java, field).filter(({ kind }) => kind !== 'read' || !isFreeToRead);
  const lock = ownMonitor(java, field);
  // Adding a second lock to code that has one could make a deadlock.
  if (uses.some(({ held }) => held.some(({ key }) => key !== lock.key))) return undefined;
  return takeLock(java, lock, [...uses.map(({ node }) => node), ...also]);
}

/** Takes the lock around each of the nodes that lacks it: for the whole of a short method, or else for its statements. */
export function takeLock(java: JavaFile, lock: Lock, nodes: Node[]): Fix | undefined {
  const bare = nodes.filter((node) => !holds(java.locks.heldAt(node), lock));
  const edits: Edit[] = [];
  const methods: Method[] = [];
  for (const code of new Set(bare.map((node) => java.threads.runnerOf(node)))) {
    const inside = bare.filter((node) => java.threads.runnerOf(node) === code);
    if (code?.kind === 'method' && canBeSynchronized(java, code, lock)) {
      edits.push(addModifier(java, code, 'synchronized'));
      methods.push(code);
      continue;
    }
    const range = statementsAround(java, inside);
    if (!range || range.some((statement) => blocks(java, statement))) return undefined;
    const wrapped = wrapInLock(java, lock, range);
    if (!wrapped) return undefined;
    edits.push(...wrapped);
  }
  if (edits.length === 0) return undefined;
  const names = methods.map(({ name }) => `\`${name}()\``).join(', ');
  return {
    title: edits.length === methods.length ? `Make ${names} synchronized` : `Guard it with \`${lock.name}\``,
    edits,
  };
}

function canBeSynchronized(java: JavaFile, method: Method, lock: Lock): boolean {
  const { owner } = method;
  const own = has(method, 'static') ? `class:${owner.qualifiedName}` : java.values.self(owner);
  const runsLong = isMain(method) || isThreadBody(java, method) || blocks(java, method);
  const mayHaveKeyword = method.form === 'method' && owner.form !== 'interface' && !has(method, 'synchronized');
  return mayHaveKeyword && !runsLong && lock.kind === 'monitor' && lock.object === own;
}

/** Whether the code waits for other threads, which must not happen under a new lock. */
function blocks(java: JavaFile, node: Node): boolean {
  const spins = find(node, 'loop').some(
    ({ form, condition }) => form === 'while' && condition?.kind !== 'binary' && condition?.kind !== 'call',
  );
  return (
    spins ||
    find(node, 'call').some(
      (call) =>
        call.name === 'sleep' ||
        isWait(java, call) ||
        java.threads.tasks.some(({ site, via }) => site === call && via === 'parallel-stream'),
    )
  );
}

/** The shortest run of statements that holds the nodes, extended so that no local goes out of scope. */
export function statementsAround(java: JavaFile, nodes: Node[]): Stmt[] | undefined {
  let first = nodes[0] && statementOf(nodes[0]);
  while (
    first &&
    !nodes.every((node) => first?.parent && contains(first.parent.kind === 'block' ? first.parent : first, node))
  ) {
    first = first.parent && statementOf(first.parent);
  }
  if (!first || (enclosingMethod(first)?.form === 'initializer' && first.code?.kind !== 'lambda')) return undefined;
  const siblings = first.parent?.kind === 'block' || first.parent?.kind === 'case' ? first.parent.statements : [first];
  const range: Stmt[] = [];
  const needed = [...nodes];
  for (const statement of siblings) {
    if (!needed.some((node) => (range.length > 0 ? node.end > statement.start : contains(statement, node)))) continue;
    range.push(statement);
    if (statement.kind === 'declaration')
      needed.push(...statement.variables.flatMap((local) => java.referencesTo(local)));
  }
  const callsConstructor = range.some(
    (each) =>
      each.kind === 'expression' && each.expression.kind === 'call' && /^(this|super)$/.test(each.expression.name),
  );
  return callsConstructor ? undefined : range;
}

export function wrapInLock(java: JavaFile, lock: Lock, range: Stmt[]): Edit[] | undefined {
  const [first, last] = [range[0], range.at(-1)];
  if (!first || !last || !/^[\w.]+(\(\))?$/.test(lock.name) || lock.name.startsWith('$')) return undefined;
  // In an inner class, `this` is another object.
  const isInner = lock.name === 'this' && first.code && java.values.self(first.code.owner) !== lock.object;
  if (isInner) return undefined;
  if (lock.kind === 'monitor') return wrapStatements(java, first, last, `synchronized (${lock.name}) {`);
  if (lock.mode !== 'exclusive' || first.parent?.kind !== 'block' || !java.types.isA(lock.variable, 'Lock'))
    return undefined;
  const separator = startsLine(java, first.start) ? lineEnd(java) + indentAt(java, first.start) : ' ';
  return wrapStatements(java, first, last, `${lock.name}.lock();${separator}try {`, [
    '} finally {',
    `\t${lock.name}.unlock();`,
    '}',
  ]);
}
