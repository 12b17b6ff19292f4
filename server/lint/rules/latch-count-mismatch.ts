import type { Call, MethodRef } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingMethod, isResultIgnored } from '../../java/tree';
import { replace } from '../edits';
import type { Rule } from '../rule';
import { amountOf, sizeOf, threadsIn, total, type Runs } from '../support/counting';
import { synchronizers, type Synchronizer } from '../support/synchronizers';
import { catches, catchesAround } from '../support/throwing';
import { plural } from '../support/wording';

interface Mismatch {
  message: string;
  /** The count that would match, where that is certain. */
  right?: number;
}

export const latchCountMismatch: Rule = {
  id: 'latch-count-mismatch',
  severity: 'warning',
  summary: "A latch's or barrier's constant count cannot match its parties.",
  check(java, report) {
    for (const synchronizer of synchronizers(java)) {
      const { form, arrivals, waits, countWritten } = synchronizer;
      const runs = synchronizer.runs(arrivals);
      if (!runs || !synchronizer.hasKnownLife || !waits.some((wait) => expectsToPass(java, wait))) continue;
      const mismatch = form === 'latch' ? ofLatch(java, synchronizer, runs) : ofBarrier(synchronizer, runs);
      if (!mismatch) continue;
      const { message, right } = mismatch;
      report({
        at: countWritten,
        message,
        related: arrivals.map((at) => ({
          at,
          message: form === 'latch' ? 'It is counted down here' : 'A party arrives here',
        })),
        fixes: [
          right && countWritten.kind === 'literal'
            ? { title: `Set the count to ${right}`, edits: [replace(countWritten, String(right))] }
            : undefined,
        ],
      });
    }
  },
};

/** A test may wait on purpose for what cannot come: to see a timeout, or to have a thread to interrupt. */
function expectsToPass(java: JavaFile, wait: Call | MethodRef): boolean {
  const { parent, code } = wait;
  const isExpectedToThrow = code?.kind === 'lambda' && code.parent?.kind === 'call' && /Throw/.test(code.parent.name);
  const method = enclosingMethod(wait);
  const isBroken = java
    .callsNamed('interrupt', 'cancel', 'isBroken')
    .some((call) => call.code === method && !/currentThread/.test(java.source(call)));
  const isTimeoutExpected = catchesAround(wait).some(
    (clause) => catches(clause, 'TimeoutException') && clause.types.length === 1 && clause.body.statements.length === 0,
  );
  if (isExpectedToThrow || isBroken || isTimeoutExpected) return false;
  return !(
    parent?.kind === 'call' &&
    (parent.name === 'assertFalse' || /\.isFalse\(/.test(java.source(parent.parent ?? parent)))
  );
}

function ofLatch(java: JavaFile, { name, count, waits, isPassedOn }: Synchronizer, runs: Runs[]): Mismatch | undefined {
  const arrivals = total(runs);
  const isExact = runs.every((each) => each.isExact);
  if (count === 0 && arrivals === 0) return undefined;
  if (arrivals === 0) {
    // Waiting on a latch of one that nobody counts down is the usual way to block for good.
    const isAsserted = waits.some((wait) => !isResultIgnored(wait) && wait.parent?.kind === 'call');
    const isTestsOwnWait = waits.some(
      (wait) =>
        java.sharing.isInTest(wait) &&
        wait.kind === 'call' &&
        wait.args.length === 0 &&
        wait.code?.kind === 'method' &&
        java.threads.reaching(wait.code).length === 0,
    );
    return count > 1 || isAsserted || isTestsOwnWait
      ? { message: `Nothing counts \`${name}\` down, so it never opens.` }
      : undefined;
  }
  const counted = `\`${name}\` starts at ${count}, and is counted down ${isExact ? '' : 'at most '}${plural(arrivals, 'time')}`;
  if (arrivals < count) return { message: `${counted}, so it never opens.`, right: isExact ? arrivals : undefined };
  const workers = runs.filter(({ task, timesEach }) => task && timesEach === 1);
  if (
    arrivals === count ||
    !isExact ||
    isPassedOn ||
    total(workers) !== arrivals ||
    /first|any|quorum|majority|some|enough|half|acks|votes/i.test(name)
  )
    return undefined;
  const expectsAll = java
    .callsNamed('assertEquals')
    .some(
      ({ args, code }) =>
        waits.some((wait) => wait.code === code) &&
        args.some((value) => amountOf(java, value) === arrivals || sizeOf(java, value) === arrivals),
    );
  return count !== 1 || expectsAll || name.startsWith('all')
    ? { message: `${counted}, so it opens while workers are still running.`, right: arrivals }
    : undefined;
}

function ofBarrier({ name, count, isPassedOn }: Synchronizer, runs: Runs[]): Mismatch | undefined {
  const threads = threadsIn(runs);
  const arrivals = total(runs);
  const isExact = runs.every((each) => each.isExact) && !isPassedOn;
  if (threads < count) {
    return {
      message: `\`${name}\` needs ${count} parties, and only ${plural(threads, 'thread')} can arrive, so it never opens.`,
      right: isExact ? threads : undefined,
    };
  }
  if (!isExact || arrivals % count === 0) return undefined;
  const message = `\`${name}\` lets ${count} parties through at a time, and there are ${arrivals} arrivals. The last ${arrivals % count === 1 ? 'one waits' : 'ones wait'} for ever.`;
  return { message, right: arrivals % threads === 0 ? threads : undefined };
}
