import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { expect, it } from 'vitest';
import { toMarkdown } from '../../../media/markdown';
import { NO_FILTER } from '../../../media/trace/rows';
import { cleanStress, deadlock, failed, longRun, lostUpdate, sweep } from '../../fixtures/timeline/results';

const parser = new MarkdownIt({ html: true });

it('has the cause, the message and the steps, and no path of this machine', () => {
  const text = toMarkdown(lostUpdate);
  expect(text).toContain('### Failed: `shop.CounterTest#increments`\n\n**Lost update.** Thread-0 read `count = 0`');
  expect(text).toContain('```text\nAssertionFailedError: expected: <2> but was: <1>\n');
  expect(text).toContain(
    '| **3** | Thread-0 | read `count = 0` | Shop.java:5 `count++;` | goes stale, then preempted, races with 5 |',
  );
  expect(text).not.toMatch(/\/project|\/out/);
});

it('has the thread dump of a deadlock', () => {
  expect(toMarkdown(deadlock)).toContain(
    'Thread-0 holds Account#1 and waits for Account#2\n    at shop.Account.deposit(Shop.java:13)',
  );
});

it('follows the filter, and says so', () => {
  const text = toMarkdown(lostUpdate, { ...NO_FILTER, hiddenThreads: ['main'] });
  expect(text).not.toContain('| main |');
  expect(text).toContain('The table shows 4 of 10 steps.');
});

it('cuts a long run to the steps around the decisive ones', () => {
  const text = toMarkdown(longRun(50, 20_000));
  expect(text).toContain('| **10001** |');
  expect(text).toContain('The table shows 24 of 20,000 steps.');
});

it('has the figures of a stress test', () => {
  expect(toMarkdown(sweep)).toContain('37 of 1,000 runs failed (3.7%).');
  expect(toMarkdown(sweep)).toContain('| 8 | 250 | 23 | 790 |');
  expect(toMarkdown(cleanStress)).toContain('rules out failure rates above 0.3%');
});

it("keeps the user's text as text", () => {
  const pieces = [
    '<script>',
    '`',
    '```',
    '|',
    '\\',
    '*',
    '_',
    '[a](b)',
    '![',
    '\n',
    '\n\n# ',
    '&lt;',
    '~~',
    '- ',
    '1. ',
    '    ',
    'x',
  ];
  const hostile = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 })
    .map((parts) => `${parts.join('')}x`);
  const structure = (text: string) => {
    const step = { thread: text, op: 'read' as const, target: text, value: text, file: text, source: text, line: 1 };
    const test = {
      ...failed([step, { ...step, thread: 'other', op: 'fail' }], { message: text }, text),
      notes: [text],
    };
    const tokens = parser.parse(toMarkdown(test), {}).flatMap((token) => [token, ...(token.children ?? [])]);
    return tokens.map((token) => token.type).filter((type) => type !== 'text');
  };
  fc.assert(
    fc.property(hostile, (text) => void expect(structure(text)).toEqual(structure('plain'))),
    { seed: 1, numRuns: 400 },
  );
});
