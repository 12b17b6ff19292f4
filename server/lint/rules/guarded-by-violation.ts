import { isChange, type Access } from '../../java/accesses';
import type { Method, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { guardsOf, resolveGuard } from '../../java/guards';
import { exclusive, withObject, type Lock } from '../../java/lock';
import { ancestorsInCode, annotation, enclosingMethod, find, has, outermostType, variableOf } from '../../java/tree';
import { rebase } from '../../java/values';
import { takeLock } from '../fixes/locking';
import type { Problem, Rule } from '../rule';
import { onlyForTests } from '../state/callers';
import { acceptedRace, withDoubt, type Doubt } from '../state/doubt';
import { harmlessWithoutLock, inLargerCode, isInPublicMethod } from '../state/harm';
import { liveUses } from '../state/uses';
import { placeOf } from '../state/wording';
import { isOnlyShown } from '../support/shown';

export const guardedByViolation: Rule = {
  id: 'guarded-by-violation',
  severity: 'warning',
  summary: 'A `@GuardedBy` member is used without its lock.',
  supersedes: [
    'unsynchronized-lazy-init',
    'volatile-compound-update',
    'static-guarded-by-instance-lock',
    'spin-on-plain-field',
  ],
  check(java, report) {
    const reported = new Set<string>();
    const check = (member: Variable | Method, node: Node, holder: string, at: Problem['at'], access?: Access) => {
      const changes = access !== undefined && isChange(access);
      for (const guard of guardsOf(member)) {
        const resolved = resolveGuard(java, member, guard.text, guard.at);
        if (!resolved || !('lock' in resolved) || isExempt(java, member, node)) continue;
        const lock = withObject(resolved.lock, rebase(resolved.lock.object, java.values.self(member.owner), holder));
        if (isLeftInFinally(lock, node)) continue;
        const held = java.locks.heldAt(node);
        const isReadLocked = mayBe(held, lock);
        const key = `${member.start} ${java.threads.runnerOf(node)?.start}`;
        if (mayBe(changes ? exclusive(held) : held, lock) || !isCheckable(lock, holder) || reported.has(key)) continue;
        reported.add(key);
        const name = member.kind === 'method' ? `${member.name}()` : member.name;
        const fault = isReadLocked
          ? 'is changed here under only the read lock'
          : held[0]
            ? `is used here under \`${held[0].name}\` instead`
            : 'is used here without it';
        const bare =
          member.kind === 'variable' && node.code
            ? java.accesses
                .in(node.code)
                .filter(({ variable }) => variable === member)
                .map((use) => use.node)
            : [node];
        const problem = {
          at,
          message: `\`${name}\` is guarded by \`${guard.text}\`, but ${fault}.`,
          variable: member.kind === 'variable' ? member : undefined,
          related: [{ at: guard.at, path: member.owner.unit.path, message: 'The guard is declared here' }],
          fixes: [held.length === 0 && lock === resolved.lock ? takeLock(java, lock, bare) : undefined],
        };
        report(
          withDoubt(
            problem,
            inLargerCode(java, node, () => harmlessBreach(java, member, node, access)),
          ),
        );
      }
    };
    for (const field of java.usedFields().filter((each) => annotation(each, 'GuardedBy'))) {
      for (const access of java.accesses.of(field)) {
        const isFreeRead =
          (has(field, 'volatile') && access.kind === 'read') || access.node.parent?.kind === 'synchronized';
        if (!isFreeRead) check(field, access.node, java.accesses.holderOf(access), placeOf(access), access);
      }
    }
    for (const method of java.all('method').filter((each) => annotation(each, 'GuardedBy'))) {
      for (const call of java.calls.callersOf(method)) {
        if (call.kind === 'call') check(method, call, java.values.holderOf(call, method.owner), call.nameSpan);
      }
    }
  },
};

function harmlessBreach(java: JavaFile, member: Variable | Method, node: Node, access: Access | undefined): Doubt {
  if (isOnlyShown(java, node)) return 'the value is only shown';
  if (!isInPublicMethod(java, node)) return 'the callers of this code may hold the lock';
  const general = onlyForTests(java, node) ?? acceptedRace(java, node, member);
  if (general || !access) return general ?? 'the annotation may ask for more than this call needs';
  const changes = liveUses(java, access.variable).filter(isChange);
  if (!java.declares(member) || changes.length === 0 || java.safety.of(access.variable) === 'concurrent')
    return `this use of \`${member.name}\` may need no lock`;
  return harmlessWithoutLock(java, access, changes);
}

/** Whether the guard is among the locks, or may be. */
function mayBe(held: Lock[], guard: Lock): boolean {
  return held.some(
    ({ object, origin, scope }) =>
      object === guard.object || origin === 'assumed' || (origin === 'declared' && scope === 'unknown'),
  );
}

/** A guard of a type that we do not know, such as Guava's `Monitor`, is held where a `finally` block leaves it. */
function isLeftInFinally({ kind, variable }: Lock, node: Node): boolean {
  const leaves = (cleanup: Node) =>
    find(cleanup, 'call').some(
      ({ name, receiver }) => /^(leave|release|exit)/.test(name) && variableOf(receiver) === variable,
    );
  return (
    kind === 'monitor' &&
    variable !== undefined &&
    ancestorsInCode(node).some((outer) => outer.kind === 'try' && outer.finally && leaves(outer.finally))
  );
}

/** For a member of another object, the guard must be that object or one of its fields. An outer object's lock cannot be named. */
function isCheckable(lock: Lock, holder: string): boolean {
  return (
    lock.scope === 'static' ||
    /^this:[^.]*$/.test(holder) ||
    (lock.scope !== 'unknown' && lock.object.startsWith(holder))
  );
}

function isExempt(java: JavaFile, member: Variable | Method, node: Node): boolean {
  const method = enclosingMethod(node);
  const locals = ancestorsInCode(node).filter((outer) => outer.kind === 'variable');
  const scopes = method ? [...locals, method, method.owner, outermostType(method.owner)] : [];
  const isSuppressed = scopes.some((scope) =>
    annotation(scope, 'SuppressWarnings')?.values.value?.some((name) => name.startsWith('GuardedBy')),
  );
  const receiver = node.kind === 'field-access' ? node.object : node.kind === 'call' ? node.receiver : undefined;
  const isFresh =
    variableOf(receiver)?.role === 'local' &&
    receiver !== undefined &&
    java.values.throughLocals(receiver).kind === 'new';
  return isSuppressed || isFresh || java.sharing.isConstruction(node, member);
}
