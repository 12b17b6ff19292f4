import type { JavaFile } from '../../java/file';
import { enclosingMethod } from '../../java/tree';
import type { Rule } from '../rule';
import { withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { chosenByKey } from '../state/keyedLocks';
import { LockOrder, type Edge, type OrderedLock } from '../state/lockOrder';

const MAX_CYCLE = 5;
const MAX_EDGES_TRIED = 2000;

export const lockOrderCycle: Rule = {
  id: 'lock-order-cycle',
  severity: 'warning',
  summary: 'Two paths take locks in opposite order, across methods and files.',
  check(java, report) {
    if (java.locks.acquisitions.length === 0) return;
    for (const { outer, inner } of chosenByKey(java)) {
      const message = `\`${inner.name}\` is locked while \`${outer.name}\` is held, in whichever order the caller passes the keys. Two calls with the keys swapped can deadlock. Lock them in a fixed order, such as the lower key first.`;
      report({ at: inner.at, message, related: [{ at: outer.at, message: `\`${outer.name}\` is taken here` }] });
    }
    const order = new LockOrder(java);
    const codes = [...java.all('method').filter(({ form }) => form === 'method'), ...java.all('lambda')];
    const edges = codes
      .flatMap((code) => [...order.edgesOf(code), ...order.edgesAtCalls(code)])
      .sort((one, other) => one.at.start - other.at.start);
    const reported: OrderedLock[][] = [];
    for (const edge of edges) {
      const { outer, inner, at } = edge;
      if (reported.some((locks) => [outer, inner].every((lock) => locks.some((other) => order.maySame(lock, other)))))
        continue;
      if (isOwnOpposite(java, order, edge)) {
        reported.push([outer, inner]);
        const message = `${nameOf(inner)} is locked while ${nameOf(outer)} is held, in whichever order the caller passes them. Two calls with the objects swapped can deadlock. Lock them in a fixed order, such as by id.`;
        const problem = {
          at,
          message: outer.name === inner.name ? message.replace(nameOf(inner), 'Another object of this class') : message,
        };
        report(
          withDoubt(
            problem,
            inLargerCode(java, edge.code, () => oneWayCopy(edge)),
          ),
        );
        continue;
      }
      const back = order.maySame(outer, inner) ? undefined : pathBack(order, edges, edge);
      if (!back) continue;
      reported.push([edge, ...back].map((each) => each.outer));
      const others = back.map(
        (each) => `${placeOf(each)} locks ${nameOf(each.inner)} while it holds ${nameOf(each.outer)}`,
      );
      const problem = {
        at,
        message: `${nameOf(inner)} is locked here while ${nameOf(outer)} is held, but ${others.join(', and ')}. Threads that do so at once deadlock.`,
        related: back.map((each) => ({
          at: each.at,
          path: each.code.owner.unit.path,
          message: `Here ${nameOf(each.inner)} is locked while ${nameOf(each.outer)} is held`,
        })),
      };
      report(
        withDoubt(
          problem,
          inLargerCode(java, edge.code, () => mayBeApart(java, [edge, ...back])),
        ),
      );
    }
  },
};

/** A method that only calls a locked method of its argument most often copies from it, and never the other way round. */
function oneWayCopy({ step }: Edge): Doubt {
  return step.lock ? undefined : 'no two threads may pass the same objects the other way round';
}

/** Across files, locks are matched by field and class, and neither the objects nor what callers hold are followed. */
function mayBeApart(java: JavaFile, cycle: Edge[]): Doubt {
  const isSeen = cycle.every(
    ({ code, step }) => java.declares(code) && (step.lock || step.call?.receiver.members.length === 0),
  );
  const isGlobal = cycle.every(({ outer }) => String(outer.root).startsWith('class:'));
  return isSeen || isGlobal
    ? undefined
    : 'these may be other objects of the same classes, or a caller hold the inner lock already';
}

function nameOf({ name, decl }: OrderedLock): string {
  return name === 'this' && decl?.name ? `the ${decl.name}` : `\`${name}\``;
}

function placeOf({ code }: Edge): string {
  const method = enclosingMethod(code);
  return code.kind === 'lambda' || !method
    ? 'a lambda'
    : `\`${method.owner.name ? `${method.owner.name}.` : ''}${method.name}()\``;
}

/** `transfer(a, b)` against `transfer(b, a)`: the caller chooses both objects, and nothing orders them. */
function isOwnOpposite(java: JavaFile, order: LockOrder, { outer, inner, step, code }: Edge): boolean {
  const isChosen = ({ root }: OrderedLock) => typeof root === 'number' || root.startsWith('this:');
  if (
    code.kind !== 'method' ||
    java.calls.allCallersKnown(code) ||
    step.isOrdered ||
    !isChosen(outer) ||
    !isChosen(inner)
  )
    return false;
  const typeOf = ({ root }: OrderedLock) =>
    typeof root === 'number' ? code.parameters[root]?.type?.name : code.owner.name;
  const isAlike =
    (outer.members.length === 0 || typeOf(outer) === typeOf(inner)) &&
    outer.members.join() === inner.members.join() &&
    outer.decl === inner.decl &&
    order.maySame(outer, inner);
  const hasGate =
    step.heldKeys.some((key) => /^\w+ (static|class):/.test(key)) ||
    (typeof outer.root === 'number' && step.heldKeys.some((key) => / this:/.test(key)));
  return isAlike && !hasGate && (outer.mode !== 'read' || inner.mode !== 'read');
}

/** Whether the one edge is a call of the other's method, which only locks again the argument that its caller holds. */
function passesHeldLock(caller: Edge, { code, inner }: Edge): boolean {
  const { call, held } = caller.step;
  const passed =
    code.kind === 'method' && call?.name === code.name && typeof inner.root === 'number'
      ? call.args[inner.root]
      : undefined;
  return (
    passed !== undefined &&
    held.some(({ path }) => path.root === passed.root && path.members.join() === passed.members.join())
  );
}

/** The shortest chain of edges that leads from the inner lock back to the outer one. */
function pathBack(order: LockOrder, ownEdges: Edge[], first: Edge): Edge[] | undefined {
  const waitsFor = (wanted: OrderedLock, held: OrderedLock) =>
    order.maySame(wanted, held) && (wanted.mode !== 'read' || held.mode !== 'read');
  // Two threads cannot both be inside a lock that they both hold.
  const sharesGate = (one: Edge, other: Edge) =>
    one.step.heldKeys.some((key) => other.step.heldKeys.includes(key) && !key.includes(' unknown:'));
  const seen = new Set([first]);
  const chains = [[first]];
  for (const chain of chains) {
    const last = chain.at(-1) ?? first;
    for (const next of [...ownEdges, ...order.edgesElsewhere(last.inner)]) {
      if (seen.has(next) || !waitsFor(last.inner, next.outer) || order.maySame(next.outer, next.inner)) continue;
      if (
        chain.some(
          (edge) =>
            sharesGate(edge, next) ||
            passesHeldLock(edge, next) ||
            passesHeldLock(next, edge) ||
            (edge.step.isOrdered && next.step.isOrdered && edge.code === next.code),
        )
      )
        continue;
      if (waitsFor(next.inner, first.outer)) return [...chain.slice(1), next];
      if (seen.add(next).size > MAX_EDGES_TRIED) return undefined;
      if (chain.length + 1 < MAX_CYCLE) chains.push([...chain, next]);
    }
  }
  return undefined;
}
