import { hasComment } from '../edits';
import type { Rule } from '../rule';
import { keywordOf, quote } from '../support/wording';

export const emptySynchronized: Rule = {
  id: 'empty-synchronized',
  severity: 'info',
  summary: 'A `synchronized` block guards nothing.',
  check(java, report) {
    for (const block of java.all('synchronized')) {
      const isEmpty = block.body.statements.every(
        (statement) => statement.kind === 'block' && statement.statements.length === 0,
      );
      if (!isEmpty || hasComment(java, block.body)) continue;
      report({
        at: keywordOf(block),
        message: `The lock on ${quote(java, block.monitor)} is given up at once, and guards nothing. Move the code that needs it inside, or say in the block why it is empty.`,
      });
    }
  },
};
