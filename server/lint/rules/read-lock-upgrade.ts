import type { Rule } from '../rule';
import { reachesOf } from '../support/reach';

export const readLockUpgrade: Rule = {
  id: 'read-lock-upgrade',
  severity: 'warning',
  summary: 'The write lock is requested while the read lock is held.',
  supersedes: ['lock-order-cycle'],
  check(java, report) {
    for (const { lock, node, held: known } of java.locks.acquisitions) {
      if (lock.mode !== 'write' || java.sharing.isInTest(node)) continue;
      if (known.some(({ key, mode }) => key === lock.key && mode === 'write')) continue;
      for (const { site, lock: wanted, held } of reachesOf(java, (node.kind === 'method' && node.body) || node, lock)) {
        if (site.kind === 'block') continue;
        const same = held.filter(({ key }) => key === wanted.key);
        const [reading] = same;
        if (!reading || same.some(({ mode }) => mode !== 'read')) continue;
        const givesUp = node.kind === 'call' && node.name.startsWith('try');
        const outcome = givesUp ? 'It can never be had' : 'The thread waits for itself, for ever';
        const subject = site === node ? 'This' : 'This call';
        report({
          at: site,
          severity: site === node && !givesUp ? 'error' : undefined,
          message: `${subject} asks for \`${lock.name}\` while the read lock is held. ${outcome}. Release the read lock first, and test again under the write lock.`,
          related: [
            { at: reading.at, message: 'The read lock is taken here' },
            ...(site === node ? [] : [{ at: lock.at, message: 'The write lock is requested here' }]),
          ],
        });
      }
    }
  },
};
