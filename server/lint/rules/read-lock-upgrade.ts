import type { Node } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { literalText, variableOf } from '../../java/tree';
import type { Rule } from '../rule';
import { reachesOf, type Reach } from '../support/reach';

export const readLockUpgrade: Rule = {
  id: 'read-lock-upgrade',
  severity: 'warning',
  summary: 'The write lock is requested while the read lock is held.',
  supersedes: ['lock-order-cycle'],
  check(java, report) {
    for (const { lock, node, held: known } of java.locks.acquisitions) {
      if (lock.mode !== 'write' || java.sharing.isInTest(node)) continue;
      if (known.some(({ key, mode }) => key === lock.key && mode === 'write')) continue;
      const reaches = reachesOf(java, (node.kind === 'method' && node.body) || node, lock);
      for (const { site, lock: wanted, held } of reaches) {
        if (site.kind === 'block') continue;
        const same = held.filter(({ key }) => key === wanted.key);
        const [reading] = same;
        if (!reading || same.some(({ mode }) => mode !== 'read') || isRuledOut(java, site, reaches)) continue;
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

/** `access(true)`, where the method takes the write lock only if that parameter is false. */
function isRuledOut(java: JavaFile, call: Node, reaches: Reach[]): boolean {
  const target = call.kind === 'call' ? java.calls.target(call) : undefined;
  if (call.kind !== 'call' || !target) return false;
  const isSkipped = ({ site }: Reach) =>
    factsAt(java, site).some(({ subject, relation, isCertain }) => {
      const given = literalText(call.args[target.parameters.findIndex((each) => each === variableOf(subject))]);
      return isCertain && /^(true|false)$/.test(relation) && given !== undefined && given !== relation;
    });
  const inside = reaches.filter(({ site }) => site.code === target);
  return inside.length > 0 && inside.every(isSkipped);
}
