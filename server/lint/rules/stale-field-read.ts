import { isAssignment, type Access } from '../../java/accesses';
import type { Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import type { Task } from '../../java/threads';
import { ancestorsInCode, canFollow, contains, enclosing, has, isNull, variableOf } from '../../java/tree';
import { isPrimitive } from '../../java/types';
import { makeVolatile } from '../fixes/locking';
import type { Rule } from '../rule';
import { isInStartUp, unseenCallers } from '../state/callers';
import {
  acceptedRace,
  isInLargeClass,
  isInSetter,
  protectsItsOtherState,
  weakSharing,
  withDoubt,
  type Doubt,
} from '../state/doubt';
import { hasOtherExclusion } from '../state/exclusion';
import { inLargerCode } from '../state/harm';
import {
  areOnOneThread,
  isThreadBody,
  isWait,
  overlap,
  runsAlongside,
  soleRunners,
  taskUses,
  waitsBefore,
} from '../state/overlap';
import { hasDeclaredGuard, liveUses } from '../state/uses';
import { placeOf, where } from '../state/wording';
import { isOnlyShown } from '../support/shown';

type Pair = [write: Access, read: Access];

export const staleFieldRead: Rule = {
  id: 'stale-field-read',
  severity: 'warning',
  summary: 'One thread writes a plain field and nothing makes another see it; a `long` or `double` can also be torn.',
  check(java, report) {
    for (const field of java.usedFields()) {
      if (!java.declares(field) || field.modifiers.some((word) => /^(static|volatile|final)$/.test(word))) continue;
      if (hasDeclaredGuard(field) || java.values.changesOf(field).length === 0 || !mayMeetThreads(java, field))
        continue;
      const all = java.accesses.of(field);
      const writes = all.filter((access) => isAssignment(access) && isBare(java, access) && !isAnnounced(java, access));
      if (writes.length === 0) continue;
      const reads = all.filter((access) => !isAssignment(access) && isBare(java, access) && !isPrepared(java, access));
      // A read that matters is the better one to report.
      reads.sort((one, other) => Number(isOnlyShown(java, one.node)) - Number(isOnlyShown(java, other.node)));
      if (reads.length === 0) continue;
      const byTask = acrossTask(java, field, writes, reads);
      const [write, read] = byTask ?? acrossMethods(java, field, writes, reads) ?? [];
      if (!write || !read) continue;
      const isSetting = isInSetter(write) || isInStartUp(java, write.node);
      const torn = /^(long|double)$/.test(field.type?.name ?? '')
        ? ', or half of the old value and half of the new'
        : '';
      report(
        withDoubt(
          {
            at: placeOf(read),
            message: `\`${field.name}\` is written ${where(write.node)} on another thread, and is neither volatile nor locked, so this read can get an old value${torn}.`,
            variable: field,
            related: [{ at: placeOf(write), message: `\`${field.name}\` is written here` }],
            fixes: [makeVolatile(java, field)],
          },
          acceptedRace(java, read.node, field) ??
            weakSharing(java, field) ??
            inLargerCode(java, read.node, () => harmlessPair(java, [write, read], byTask !== undefined)) ??
            unseenCallers(java, read.node) ??
            unseenCallers(java, write.node) ??
            (isSetting && isInLargeClass(field)
              ? `\`${field.name}\` looks like a setting that is made before the work starts`
              : undefined),
        ),
      );
    }
  },
};

function harmlessPair(java: JavaFile, [write, read]: Pair, isAcrossTask: boolean): Doubt {
  if (isOnlyShown(java, read.node)) return 'the value is only shown';
  const isResultOfTask =
    isAcrossTask &&
    !isNull(write.value) &&
    read.node.parent?.kind !== 'return' &&
    taskUses(java, write.variable).some(({ access }) => access === write);
  if (!isResultOfTask) return 'the object may be handed from thread to thread';
  if (
    read.node.parent?.kind === 'call' ||
    ancestorsInCode(read.node).some((outer) => outer.kind === 'if' && contains(outer.condition, read.node))
  )
    return 'acting on a value that is a moment old may do no harm';
  return read.code === write.code ? 'only the task may call the method that does both' : undefined;
}

/** A quick test, which spares most fields the rest. */
function mayMeetThreads(java: JavaFile, field: Variable): boolean {
  return (
    taskUses(java, field).length > 0 ||
    java.sharing.evidenceOfType(field.owner) !== undefined ||
    java.referencesTo(field).some(({ code }) => isThreadBody(java, code))
  );
}

function isBare(java: JavaFile, { node, variable }: Access): boolean {
  return (
    !java.sharing.isConstruction(node, variable) &&
    java.locks.heldAt(node).length === 0 &&
    !hasOtherExclusion(java, node)
  );
}

const SIGNALS = /^(countDown|release|complete\w*|set|lazySet|compareAndSet|put|offer|add|arrive\w*|await)$/;

/** Whether the writer goes on to do something that another thread can wait for or see: that carries the write along. */
function isAnnounced(java: JavaFile, { node, code }: Access): boolean {
  const writesVolatile = java.accesses
    .in(code)
    .some((other) => isAssignment(other) && has(other.variable, 'volatile') && canFollow(node, other.node));
  return (
    writesVolatile ||
    java.calls.in(code).some((call) => {
      if (call.kind !== 'call' || !call.receiver || !SIGNALS.test(call.name) || !canFollow(node, call)) return false;
      return java.safety.of(call.receiver) === 'concurrent';
    })
  );
}

/** Whether the reader has first waited for another thread, or tested something that is safely shared. */
function isPrepared(java: JavaFile, { node }: Access): boolean {
  const isSafeTest = factsAt(java, node).some(
    ({ subject, branch }) =>
      branch.kind !== 'loop' && (isWait(java, subject) || variableOf(subject)?.modifiers.includes('volatile')),
  );
  return isSafeTest || (waitsBefore(java, node) && !enclosing(node, 'loop'));
}

/** A write and a read, of which a task that this file starts makes at least one. */
function acrossTask(java: JavaFile, field: Variable, writes: Access[], reads: Access[]): Pair | undefined {
  const uses = taskUses(java, field);
  const isOutside = (access: Access) =>
    soleRunners(java, access.node) === undefined &&
    !uses.some((use) => use.access === access && use.task.code === access.code);
  for (const use of uses) {
    const isWrite = writes.includes(use.access);
    const others = isWrite ? reads : reads.includes(use.access) ? writes : [];
    // A task that reads a setting once is most likely started after the setting was made.
    const readsOnce = !isWrite && !enclosing(use.access.node, 'loop') && !isPeriodic(use.task);
    const other = others.find((access) => {
      if (uses.some((each) => each.access === access && each.task !== use.task && overlap(java, use, each)))
        return true;
      const isSameMethod = java.threads.runnerOf(access.node) === java.threads.runnerOf(use.task.site);
      return isOutside(access) && (!readsOnce || isSameMethod) && runsAlongside(java, access, use);
    });
    if (other) return isWrite ? [use.access, other] : [other, use.access];
  }
  return undefined;
}

/** A write and a read in different methods of an object that other code shares between threads. */
function acrossMethods(java: JavaFile, field: Variable, writes: Access[], reads: Access[]): Pair | undefined {
  const { owner } = field;
  if (java.sharing.isConfined(owner) || taskUses(java, field).length > 0) return undefined;
  const uses = liveUses(java, field);
  if (uses.some(({ held }) => held.length > 0) || areOnOneThread(java, uses)) return undefined;
  const evidence = java.sharing.evidenceOfType(owner)?.kind;
  const isCareful =
    evidence !== undefined &&
    evidence !== 'singleton' &&
    isPrimitive(java.types.of(field)) &&
    !isInLargeClass(field) &&
    protectsItsOtherState(java, field);
  const isInThreadLoop = ({ code, node }: Access) =>
    isThreadBody(java, code) && enclosing(node, 'loop')?.form === 'while';
  const isOpen = ({ code }: Access) =>
    code.kind === 'method' && !java.calls.allCallersKnown(code) && java.calls.callersOf(code).length === 0;
  for (const write of writes) {
    const read = reads.find((each) => {
      if (each.code === write.code || !java.accesses.isOwn(write) || !java.accesses.isOwn(each)) return false;
      if (evidence === 'annotation' || (isCareful && isOpen(write) && isOpen(each))) return true;
      return (
        (isInThreadLoop(write) && isOpen(each) && evidence !== undefined) ||
        (isInThreadLoop(each) && isOpen(write) && isPrimitive(java.types.of(field)))
      );
    });
    if (read) return [write, read];
  }
  return undefined;
}

function isPeriodic({ site, via }: Task): boolean {
  return site.kind === 'call' && (/^schedule(At|With)/.test(site.name) || (via === 'timer' && site.args.length === 3));
}
