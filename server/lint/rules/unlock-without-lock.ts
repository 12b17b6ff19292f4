import type { Call, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { holds } from '../../java/lock';
import { contains, placeInBlock } from '../../java/tree';
import { indentAt, insert, lineEnd, remove, startsLine } from '../edits';
import type { Fix, Rule } from '../rule';
import { withDoubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { balancesOf, isOnlyUsedHere, lockUses, otherUses, startsByReleasing, type LockUse } from '../support/lockUses';
import { catches, catchesAround, isRisky } from '../support/throwing';
import { quote } from '../support/wording';

export const unlockWithoutLock: Rule = {
  id: 'unlock-without-lock',
  severity: 'warning',
  summary: '`unlock` can run where the lock was not obtained.',
  supersedes: ['unguarded-shared-write', 'inconsistent-locking'],
  check(java, report) {
    for (const use of lockUses(java)) {
      for (const [unlock, cause] of use.paths?.strays ?? []) {
        const isExpected = catchesAround(unlock).some(
          (clause) =>
            catches(clause, 'IllegalMonitorStateException') || (catches(clause, 'Exception') && isAloneInTry(unlock)),
        );
        if (isExpected || mayBeHeldAlready(java, use)) continue;
        const reason = reasonFor(java, use, cause);
        const problem = {
          at: unlock,
          covers: cause && use.steps.get(cause as Call) === 'try' ? [{ start: cause.end, end: unlock.start }] : [],
          message: `\`${use.lock.name}\` is not held here${reason}, so unlocking it throws IllegalMonitorStateException.`,
          related: reason && cause ? [{ at: cause, message: 'The path without the lock comes from here' }] : [],
          fixes: [lockBeforeTry(java, use, unlock, cause)],
        };
        const isTaking = cause?.kind === 'call' && (use.steps.has(cause) || isRisky(java, cause));
        report(
          withDoubt(
            problem,
            inLargerCode(java, unlock, () =>
              isTaking ? undefined : 'that path may never be taken, or other code hold the lock',
            ),
          ),
        );
      }
    }
  },
};

function isAloneInTry(unlock: Call): boolean {
  const block = unlock.parent?.parent;
  return (
    block?.kind === 'block' &&
    block.parent?.kind === 'try' &&
    block.parent.body === block &&
    block.statements.length === 1
  );
}

function mayBeHeldAlready(java: JavaFile, use: LockUse): boolean {
  const { code, lock, steps } = use;
  if (code.body && holds(java.locks.heldAt(code.body), lock)) return true;
  // Which lock a look-up by name gives, and who took it before, is not ours to see.
  if (
    lock.scope === 'local' &&
    lock.variable?.initializer?.kind === 'call' &&
    lock.variable.initializer.args.length > 0 &&
    startsByReleasing(use)
  )
    return true;
  if (!startsByReleasing(use) || isOnOtherThread(java, use)) return false;
  // The code starts by releasing, so it counts on someone else. Its callers in this file are judged on their own.
  const isTakenOutside = otherUses(java, use).some(
    (other) => !other.paths || balancesOf(other).some((count) => count > 0),
  );
  const takesItBack = [...steps.values()].some((step) => step !== 'unlock');
  const isEntry = code.kind === 'method' && java.calls.callersOf(code).length === 0 && !java.calls.overridden(code);
  return !isEntry || takesItBack || isTakenOutside || !isOnlyUsedHere(java, lock) || java.sharing.isInTest(code);
}

/** A reentrant lock belongs to the thread that took it, so a task cannot release it for its submitter. */
function isOnOtherThread(java: JavaFile, { code, lock }: LockUse): boolean {
  const hasOwner = java.types.isA(lock.variable, 'ReentrantLock', 'ReentrantReadWriteLock');
  return hasOwner && !java.sharing.isInTest(code) && java.threads.tasks.some(({ argument }) => argument === code);
}

function reasonFor(java: JavaFile, { steps }: LockUse, cause: Node | undefined): string {
  if (!cause) return steps.size > 1 ? ' on every path' : '';
  const step = cause.kind === 'call' ? steps.get(cause) : undefined;
  if (step === 'unlock') return ' when it has been unlocked already';
  return ` if ${quote(java, cause)} ${step === 'try' ? 'fails' : 'throws'}`;
}

function lockBeforeTry(java: JavaFile, { steps }: LockUse, unlock: Call, cause: Node | undefined): Fix | undefined {
  const place = cause?.kind === 'call' && steps.get(cause) === 'lock' ? placeInBlock(cause) : undefined;
  const attempt = place?.statement.parent?.parent;
  if (
    !place ||
    place.before.length > 0 ||
    attempt?.kind !== 'try' ||
    !attempt.finally ||
    !contains(attempt.finally, unlock)
  )
    return undefined;
  // A catch clause may be there for the call that moves.
  if (attempt.catches.length + attempt.resources.length > 0 || attempt.parent?.kind !== 'block') return undefined;
  const gap = startsLine(java, attempt.start) ? lineEnd(java) + indentAt(java, attempt.start) : ' ';
  return {
    title: 'Take the lock before the try',
    edits: [insert(attempt.start, java.source(place.statement) + gap), remove(java, place.statement)],
  };
}
