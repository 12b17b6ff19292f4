import type { Call } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { find } from '../../java/tree';
import { replace } from '../edits';
import type { Rule } from '../rule';
import { signallings, waitsIn } from '../support/waits';
import { guardsOf } from '../support/waitTests';

export const notifyOne: Rule = {
  id: 'notify-one',
  severity: 'info',
  summary: '`notify` or `signal` wakes one thread where threads wait for different conditions.',
  check(java, report) {
    for (const { call, action, queue } of signallings(java)) {
      if (action !== 'wake-one') continue;
      const waits = waitsIn(java)
        .filter((wait) => wait.queue === queue)
        .map((wait) => ({ at: wait.call, ...conditionOf(java, wait.call) }));
      const kinds = new Map(waits.filter(({ text }) => text).map((wait) => [wait.text, wait]));
      if (kinds.size < 2 && !waits.some(({ isOwn }) => isOwn)) continue;
      report({
        at: call,
        message: `Threads wait here for different conditions, and \`${call.name}\` may wake one whose condition is still false. The right one then sleeps on. Use \`${call.name}All\`.`,
        related: [...kinds.values()].map(({ at }) => ({ at, message: 'A thread waits here' })),
        fixes: [{ title: `Call ${call.name}All`, edits: [replace(call.nameSpan, `${call.name}All`)] }],
      });
    }
  },
};

/** `isOwn` says that each waiter has a condition of its own, since it compares a field with an argument. */
function conditionOf(java: JavaFile, wait: Call): { text: string; isOwn: boolean } {
  const guards = guardsOf(java, wait);
  const branch = (guards.find((guard) => guard.branch.kind === 'loop') ?? guards[0])?.branch;
  const facts = guards.filter((guard) => guard.branch === branch);
  const roles = facts.map(({ subject, other }) =>
    [subject, other].flatMap((side) => (side ? find(side, 'name') : [])).map(({ variable }) => variable?.role),
  );
  const onState = facts.filter(
    (_, index) =>
      roles[index]?.every((role) => role !== 'local' && role !== 'parameter') || roles[index]?.includes('field'),
  );
  const texts = onState.map(
    ({ subject, relation, other }) => `${java.source(subject)} ${relation} ${other ? java.source(other) : ''}`,
  );
  return {
    text: texts
      .sort()
      .join()
      .replace(/\bthis\./g, ''),
    isOwn: roles.some((each) => each.includes('field') && each.includes('parameter')),
  };
}
