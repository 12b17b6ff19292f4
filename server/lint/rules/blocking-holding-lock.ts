import type { Call } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import type { Rule } from '../rule';
import { BLOCKING_NAMES, blockingOf, isSleep } from '../support/waits';

export const blockingHoldingLock: Rule = {
  id: 'blocking-holding-lock',
  severity: 'info',
  summary: 'The code sleeps, or waits for a future, a latch or a thread, while it holds a lock.',
  check(java, report) {
    if (java.locks.acquisitions.length === 0) return;
    for (const call of java.callsNamed('sleep', 'sleepUninterruptibly', ...BLOCKING_NAMES)) {
      const waitedFor = isSleep(java, call) ? undefined : blockingOf(java, call)?.what;
      if (!waitedFor && !isSleep(java, call)) continue;
      // `join` waits on the thread's own monitor, and so gives that one up.
      const own = call.name === 'join' && call.receiver && java.values.identity(call.receiver);
      const lock = java.locks.heldAt(call).findLast(({ origin, object }) => origin !== 'assumed' && object !== own);
      if (!lock || isKnownDone(java, call) || java.sharing.isInTest(call)) continue;
      report({
        at: call,
        message: `This ${waitedFor ? `waits for ${waitedFor}` : 'sleeps'} while holding \`${lock.name}\`, so every thread that needs that lock waits too. Do it outside the lock.`,
        related: [{ at: lock.at, message: `\`${lock.name}\` is taken here` }],
      });
    }
  },
};

function isKnownDone(java: JavaFile, call: Call): boolean {
  return factsAt(java, call).some(
    ({ subject, relation }) => relation === 'true' && subject.kind === 'call' && subject.name === 'isDone',
  );
}
