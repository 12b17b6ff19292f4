import { has } from '../../java/tree';
import type { Rule } from '../rule';

export const threadLocalNotStatic: Rule = {
  id: 'thread-local-not-static',
  severity: 'info',
  summary: 'Each object makes a `ThreadLocal` of its own.',
  check(java, report) {
    for (const field of java.all('type').flatMap(({ fields }) => fields)) {
      if (
        has(field, 'static') ||
        !java.types.isA(field, 'ThreadLocal') ||
        java.sharing.singleton(field.owner) ||
        java.sharing.isInTest(field)
      )
        continue;
      const isMadeHere = java.values
        .assignedTo(field)
        .some((value) => value.kind === 'new' || (value.kind === 'call' && value.name === 'withInitial'));
      if (!isMadeHere) continue;
      report({
        at: field.nameSpan,
        variable: field,
        message: `Each ${field.owner.name || 'object'} makes its own \`${field.name}\`, and every thread that uses it keeps a value, even after the object is gone. Make it static, if one value for each thread will do.`,
      });
    }
  },
};
