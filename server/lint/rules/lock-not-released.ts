import { isChange } from '../../java/accesses';
import type { Call, Stmt } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { canFollow, find, placeInBlock, returnedValues, variableOf } from '../../java/tree';
import { isTest } from '../../tests/frameworks';
import { wrapInTryFinally } from '../fixes/tryFinally';
import type { Fix, Rule } from '../rule';
import { withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import type { PathEnd } from '../support/lockPaths';
import { balancesOf, isOnlyUsedHere, lockUses, otherUses, type LockUse } from '../support/lockUses';
import { isInFinally, isRisky } from '../support/throwing';
import { quote } from '../support/wording';

const OPENS_A_SPAN = /^(start|open|before|pre|freeze|block|try|obtain|borrow|checkOut|on[A-Z])/;

export const lockNotReleased: Rule = {
  id: 'lock-not-released',
  severity: 'warning',
  summary: 'A return or an exception leaves a lock held.',
  check(java, report) {
    for (const use of lockUses(java)) {
      const leaks = use.paths?.ends.filter(({ holds, isGuess }) => holds > 0 && !isGuess) ?? [];
      const returning = leaks.find(({ how }) => how !== 'throw');
      const leak = returning ?? leaks[0];
      if (!leak?.takenAt || isPartOfTest(java, use) || (returning && handsOver(java, use))) continue;
      if (!returning && !isReleasedHere(use)) continue;
      const [when, there] = describe(java, use, leak);
      const problem = {
        at: leak.takenAt,
        message: `\`${use.lock.name}\` ${when}, and every other thread then waits for it for ever. Unlock it in a \`finally\` block.`,
        related: leak.at ? [{ at: leak.at, message: there }] : [],
        fixes: [unlockInFinally(java, use, leak.takenAt)],
      };
      report(
        withDoubt(
          problem,
          inLargerCode(java, leak.takenAt, () =>
            returning ? keptOnPurpose(java, use, returning) : unlikelyToThrow(java, leaks),
          ),
        ),
      );
    }
  },
};

function keptOnPurpose(java: JavaFile, use: LockUse, { takenAt }: PathEnd): Doubt {
  const isReleasedLater = [...use.steps].some(
    ([call, step]) => step === 'unlock' && takenAt && canFollow(takenAt, call) && java.locks.operation(call),
  );
  return isReleasedLater ? undefined : 'it may be kept on purpose, for other code to release';
}

function unlikelyToThrow(java: JavaFile, leaks: PathEnd[]): Doubt {
  const throws = ({ at, thrown }: PathEnd) => {
    const body = at?.kind === 'call' ? java.calls.target(at)?.body : undefined;
    return (
      thrown === 'interruption' ||
      at?.kind === 'throw' ||
      (at && isRisky(java, at) && !isInFinally(at)) ||
      (body && find(body, 'throw').length > 0)
    );
  };
  return leaks.some(throws) ? undefined : 'nothing shows that the code in between throws';
}

/** A test holds a lock on purpose, to see what others do meanwhile. A class that is only nested in one does not. */
function isPartOfTest(java: JavaFile, use: LockUse): boolean {
  const { owner } = use.code;
  const isSubject =
    use.lock.variable?.role === 'field' &&
    use.lock.variable.owner === owner &&
    !!owner.outer &&
    !owner.methods.some(isTest);
  return java.sharing.isInTest(use.code) && !(isSubject && isReleasedHere(use));
}

function isReleasedHere({ steps }: LockUse): boolean {
  return [...steps.values()].includes('unlock');
}

/** Whether returning with the lock held may be the purpose, for other code to release it. */
function handsOver(java: JavaFile, use: LockUse): boolean {
  const { code, lock } = use;
  const isReleasedOutside = (other: LockUse) => {
    const isHelper =
      other.code.kind === 'method' &&
      java.calls.allCallersKnown(other.code) &&
      java.calls.callersOf(other.code).every(({ kind }) => kind === 'call');
    return !other.paths || (!isHelper && balancesOf(other).some((holds) => holds < 0));
  };
  const others = otherUses(java, use);
  const isReleasedByCaller =
    code.kind === 'method' &&
    others.some(
      (other) => isReleasedHere(other) && java.calls.callersOf(code).some((call) => call.code === other.code),
    );
  if (isReleasedByCaller || others.some(isReleasedOutside)) return true;
  if (isOnlyUsedHere(java, lock)) return false;
  const isNamedSo =
    code.kind === 'method' &&
    /lock|acquire|begin|enter|hold|pause|suspend|reserve/i.test(code.name.replace(/[bcBC]lock/g, ''));
  const givesLock = returnedValues(code).some(
    (value) => value.kind === 'method-ref' || (!!lock.variable && variableOf(value) === lock.variable),
  );
  const owner = /^local:([^@]+)@\d+/.exec(lock.object)?.[1];
  const givesOwner = returnedValues(code).some((value) => value.kind === 'name' && value.name === owner);
  return (!isReleasedHere(use) && !worksUnderLock(java, use)) || isNamedSo || givesLock || givesOwner;
}

/** Whether the method takes a lock of its own class to change that object's state, and so not for its caller. */
function worksUnderLock(java: JavaFile, { code, lock, steps }: LockUse): boolean {
  const isOwnField = lock.variable?.role === 'field' && lock.variable.owner === code.owner;
  if (code.kind !== 'method' || code.form !== 'method' || !isOwnField || OPENS_A_SPAN.test(code.name)) return false;
  const makesGuard = returnedValues(code).some(
    (value) =>
      java.types.isA(value, 'AutoCloseable') || /^(new|this|lambda)$/.test(java.values.throughLocals(value).kind),
  );
  const takenAt = Math.min(...Array.from(steps.keys(), ({ end }) => end));
  const isDirect = [...steps.keys()].every((call) => java.locks.operation(call));
  return (
    isDirect && !makesGuard && java.accesses.in(code).some((access) => isChange(access) && access.node.start > takenAt)
  );
}

function describe(java: JavaFile, use: LockUse, { how, at }: PathEnd): [when: string, there: string] {
  if (!isReleasedHere(use)) return ['is never unlocked', 'The method ends here'];
  if (how === 'return') return ['is still held at a `return`', 'This returns with the lock held'];
  if (how !== 'throw' || !at) return ['is not unlocked on every path', ''];
  if (at.kind === 'throw') return ['is still held at a `throw`', 'This throws with the lock held'];
  return [`stays held if ${quote(java, at)} throws`, 'This can throw with the lock held'];
}

function unlockInFinally(java: JavaFile, { steps, lock }: LockUse, acquisition: Call): Fix | undefined {
  const [, release, ...more] = [...steps.keys()].sort((one, other) => one.start - other.start);
  const guarded = guardedBy(acquisition);
  const released = release && steps.get(release) === 'unlock' ? placeInBlock(release)?.statement : undefined;
  if (more.length > 0 || (release && !(released && guarded.includes(released)))) return undefined;
  if (!release && (!acquisition.receiver || !java.types.receiverIsA(acquisition, 'Lock'))) return undefined;
  const cleanup = released ? java.source(released) : `${java.source(acquisition.receiver ?? acquisition)}.unlock();`;
  const edits = wrapInTryFinally(java, guarded, cleanup, released);
  return edits && { title: `Unlock ${lock.name} in a finally block`, edits };
}

/** The statements that run once the call has the lock. */
function guardedBy(acquisition: Call): Stmt[] {
  const { parent } = acquisition;
  if (parent?.kind === 'if') return parent.whenTrue.kind === 'block' ? parent.whenTrue.statements : [];
  return /^try/.test(acquisition.name)
    ? []
    : (placeInBlock(parent?.kind === 'variable' ? parent : acquisition)?.after ?? []);
}
