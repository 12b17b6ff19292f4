// Follows `lock()` and `unlock()` through one method or lambda, to find the locks that are held on every path.
import type { Call, Code, Expr, Node, Try } from './ast';
import { factsOf } from './conditions';
import type { JavaFile } from './file';
import { commonLocks, holds, type Lock } from './lock';
import { ancestorsInCode, forEachChild } from './tree';

/** `undefined` where the code cannot be reached. */
type Held = readonly Lock[] | undefined;

export interface LockFlow {
  /** The locks held just before each node. A node with none is left out. */
  before: Map<Node, readonly Lock[]>;
  /** Still held whenever the code returns. */
  acquired: readonly Lock[];
  /** Released without having been taken here. */
  released: readonly Lock[];
}

function join(one: Held, other: Held): Held {
  return one && other && one !== other ? commonLocks(one, other) : (one ?? other);
}

function monitorsAround({ locks }: JavaFile, code: Code, node: Node): Lock[] {
  const blocks = ancestorsInCode(node).flatMap((outer) =>
    outer.kind === 'synchronized' ? locks.monitorOf(outer.monitor) : [],
  );
  const own = code.kind === 'method' ? locks.takenBy(code) : undefined;
  return own ? [own, ...blocks] : blocks;
}

export function followLocks(java: JavaFile, code: Code): LockFlow {
  const before = new Map<Node, readonly Lock[]>();
  const released: Lock[] = [];
  const taken = new Set<string>();
  /** What is held at each `break` that has not yet reached the end of its statement, and at each `return`. */
  let jumps: { label: string | undefined; held: Held }[] = [];

  const release = (held: readonly Lock[], lock: Lock) => {
    const same = held.findLastIndex(({ key, mode }) => key === lock.key && mode === lock.mode);
    // A local that was given one lock or another releases whichever was taken through it.
    const index = same < 0 && lock.scope === 'local' ? held.findLastIndex(({ name }) => name === lock.name) : same;
    if (index < 0 && !taken.has(lock.key)) released.push(lock);
    return index < 0 ? held : held.toSpliced(index, 1);
  };

  /** An assertion of a monitor that this code has taken says nothing of what is held once its block has ended. */
  const lasting = (locks: readonly Lock[], at: Node) =>
    locks.filter((lock) => lock.kind !== 'monitor' || !holds(monitorsAround(java, code, at), lock));

  const afterCall = (call: Call, held: readonly Lock[]) => {
    const effect = java.locks.effectOf(call);
    for (const { key } of effect.acquired) taken.add(key);
    const kept = effect.released.reduce(release, held);
    return effect.acquired.length > 0 ? [...kept, ...lasting(effect.acquired, call)] : kept;
  };

  const assuming = (condition: Expr, truth: boolean, held: Held): Held => {
    if (condition.kind === 'literal' && condition.text === String(!truth)) return undefined;
    const won = factsOf(java, condition, truth).flatMap((fact) => java.locks.provenBy(fact) ?? []);
    for (const { key } of won) taken.add(key);
    return held && won.length > 0 ? [...held, ...lasting(won, condition)] : held;
  };

  const breaksOut = (label: string | undefined, run: () => Held): Held => {
    const outer = jumps;
    jumps = [];
    const end = run();
    const own = jumps.filter((jump) => jump.label === label);
    jumps = [...outer, ...jumps.filter((jump) => jump.label !== label)];
    return own.reduce((held, jump) => join(held, jump.held), end);
  };

  const runTry = (node: Try, entry: readonly Lock[]): Held => {
    const firstJump = jumps.length;
    const guards = node.resources.flatMap((resource) => java.locks.guardOf(resource) ?? []);
    const opened = node.resources.reduce<Held>((held, resource) => run(resource, held), entry);
    const closing = node.resources.flatMap((resource) => java.locks.closedBy(resource) ?? []);
    const inside = run(node.body, opened && guards.length > 0 ? [...opened, ...guards] : opened);
    const afterBody = node.resources.length > 0 ? inside && closing.reduce(release, entry) : inside;
    const end = node.catches.reduce((held, clause) => join(held, run(clause, join(entry, afterBody))), afterBody);
    const cleanup = node.finally;
    if (!cleanup) return end;
    const pending = jumps.slice(firstJump);
    const arriving = pending.reduce((held, jump) => join(held, jump.held), end) ?? entry;
    const leaving = run(cleanup, arriving);
    for (const jump of pending) jump.held = leaving;
    return end && leaving;
  };

  const run = (node: Node | undefined, held: Held): Held => {
    if (!node || !held) return held;
    if (held.length > 0) before.set(node, held);
    switch (node.kind) {
      case 'lambda':
      case 'type':
        return held;
      case 'if':
      case 'ternary': {
        const tested = run(node.condition, held);
        const whenTrue = run(node.whenTrue, assuming(node.condition, true, tested));
        return join(whenTrue, run(node.whenFalse, assuming(node.condition, false, tested)));
      }
      case 'binary': {
        const left = run(node.left, held);
        if (node.operator !== '&&' && node.operator !== '||') return run(node.right, left);
        return join(left, run(node.right, assuming(node.left, node.operator === '&&', left)));
      }
      case 'assert':
        return assuming(node.condition, true, run(node.condition, held));
      case 'loop':
        return breaksOut(undefined, () => {
          const { condition } = node;
          let start = [...node.init, node.iterable].reduce<Held>((state, part) => run(part, state), held);
          if (node.form === 'do') start = run(node.body, start) ?? start;
          const tested = run(condition, start);
          const entered = condition ? assuming(condition, true, tested) : tested;
          const end = node.form === 'do' ? entered : run(node.body, entered);
          for (const update of node.update) run(update, end ?? entered);
          if (node.form === 'for-each') return join(tested, end);
          return condition && assuming(condition, false, join(tested, end));
        });
      case 'labeled':
        return breaksOut(node.label, () => run(node.body, held));
      case 'switch':
        return breaksOut(undefined, () => {
          const chosen = run(node.subject, held);
          let ends = node.cases.some(({ isDefault }) => isDefault) ? undefined : chosen;
          let fallingThrough: Held;
          for (const branch of node.cases) {
            fallingThrough = run(branch, join(chosen, fallingThrough));
            if (branch.isArrow) [ends, fallingThrough] = [join(ends, fallingThrough), undefined];
          }
          return join(ends, fallingThrough);
        });
      case 'try':
        return runTry(node, held);
      case 'return':
      case 'yield':
        jumps.push({ label: node.kind === 'return' ? 'return' : undefined, held: run(node.value, held) });
        return undefined;
      case 'break':
        jumps.push({ label: node.label, held });
        return undefined;
      case 'continue':
        return undefined;
      case 'throw':
        run(node.value, held);
        return undefined;
      default: {
        let state: Held = held;
        forEachChild(node, (child) => (state = run(child, state)));
        return node.kind === 'call' && state ? afterCall(node, state) : state;
      }
    }
  };

  const acquired = breaksOut('return', () => run(code.body, [])) ?? [];
  return { before, acquired, released };
}
