import type { Rule } from '../rule';
import { reachesOf } from '../support/reach';

export const readLockUpgrade: Rule = {
  id: 'read-lock-upgrade',
  severity: 'warning',
  summary: 'The write lock is requested while the read lock is held.',
  supersedes: ['lock-order-cycle'],
  check(java, report) {
    for (const { lock, node, held: known } of java.locks.acquisitions) {
      if (lock.mode !== 'write' || node.kind !== 'call' || java.sharing.isInTest(node)) continue;
      if (known.some(({ key, mode }) => key === lock.key && mode === 'write')) continue;
      for (const { site, lock: wanted, held } of reachesOf(java, node, lock)) {
        const same = held.filter(({ key }) => key === wanted.key);
        const [reading] = same;
        if (!reading || same.some(({ mode }) => mode !== 'read')) continue;
        const outcome = node.name.startsWith('try') ? 'It can never be had' : 'The thread waits for itself, for ever';
        const subject = site === node ? 'This' : 'This call';
        report({
          at: site,
          severity: site === node && !node.name.startsWith('try') ? 'error' : undefined,
          message: `${subject} asks for \`${lock.name}\` while the read lock is held. ${outcome}. Release the read lock first, and test again under the write lock.`,
          related: [
            { at: reading.at, message: 'The read lock is taken here' },
            ...(site === node ? [] : [{ at: node, message: 'The write lock is requested here' }]),
          ],
        });
      }
    }
  },
};
