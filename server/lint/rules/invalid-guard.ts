import { guardsOf, resolveGuard } from '../../java/guards';
import type { Rule } from '../rule';

export const invalidGuard: Rule = {
  id: 'invalid-guard',
  severity: 'warning',
  summary: '`@GuardedBy` names nothing that can be a lock.',
  check(java, report) {
    for (const member of java.all('type').flatMap(({ fields, methods }) => [...fields, ...methods])) {
      for (const { text, at } of guardsOf(member)) {
        const guard = resolveGuard(java, member, text, at);
        if (!guard || !('invalid' in guard)) continue;
        report({ at, message: `"${text}" cannot guard \`${member.name}\`: ${guard.invalid}.` });
      }
    }
  },
};
