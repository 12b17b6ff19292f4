import { holds } from '../../java/lock';
import { enclosing } from '../../java/tree';
import type { Problem, Rule } from '../rule';
import { withDoubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { areDistinct } from '../support/lockNames';
import { reachesOf } from '../support/reach';
import { signallings, waitsIn } from '../support/waits';

export const waitHoldingTwoLocks: Rule = {
  id: 'wait-holding-two-locks',
  severity: 'warning',
  summary: 'Waiting gives up one lock and keeps another.',
  supersedes: ['blocking-holding-lock'],
  check(java, report) {
    for (const { call, lock, isTimed, queue } of waitsIn(java)) {
      // A timed wait outside a loop is a delay, which ends by itself.
      const severity = isTimed && !enclosing(call, 'loop') ? 'info' : undefined;
      if (!lock || !java.locks.heldAt(call).some(({ key }) => key === lock.key)) continue;
      for (const { site, lock: released, held } of reachesOf(java, call, lock)) {
        const kept = held.find((other) => other.key !== released.key && areDistinct(java, other, released));
        if (!kept) continue;
        const what =
          site === call ? `\`${call.name}\` gives up \`${lock.name}\`` : 'This call waits, giving up its own lock,';
        const problem: Problem = {
          at: site,
          severity,
          message: `${what} and keeps \`${kept.name}\`. A thread that needs \`${kept.name}\` before it can send the notification never gets that far.`,
          related: [
            { at: kept.at, message: `\`${kept.name}\` is taken here` },
            ...(site === call ? [] : [{ at: call, message: 'The wait is here' }]),
          ],
        };
        const notifiers = signallings(java).filter((other) => other.action !== 'wait' && other.queue === queue);
        const isFree = site !== call || notifiers.every((other) => !holds(java.locks.heldAt(other.call), kept));
        report(
          withDoubt(
            problem,
            inLargerCode(java, call, () =>
              isFree ? `the code that notifies may not need \`${kept.name}\`` : undefined,
            ),
          ),
        );
        break;
      }
    }
  },
};
