import { expect, it } from 'vitest';
import { lintText } from '../../../server/lint/engine';
import { IMPORTS } from './cases';

const source = (statement: string, member: string) => `${IMPORTS}class A {
  private final Lock lock = new ReentrantLock();
  void before(Runnable job) {
    new Thread(job).run();
  }
  void edited(List<String> items) {
    lock.lock();
    try {
      log(items);
    } finally {
      ${statement}
      lock.unlock();
    }
  }
  ${member}
  void after(Runnable job) {
    new Thread(job).run();
  }
}
`;

const rulesOn = (text: string) => lintText(text, 'A.java').map(({ rule }) => rule);
const prefixes = (text: string) => Array.from(text, (_, index) => text.slice(0, index + 1));
const UNCHANGED = ['thread-run-called', 'thread-run-called'];

it.for([
  'synchronized (items) { log("a } b"); }',
  'for (int i = 0; i < items.size(); i++) { log(i); }',
  'List<String> names = items.stream().map(item -> { return item.trim(); }).toList();',
  "try { log('c'); } catch (RuntimeException e) { log(new Object() { int n; }); }",
  'switch (items.size()) { case 1 -> log(1); default -> { } }',
])('keeps the findings of other methods at each keystroke of %j', (statement) => {
  const kept = (typed: string) => rulesOn(source(typed, '')).filter((rule) => rule === 'thread-run-called');
  expect(prefixes(statement).filter((typed) => kept(typed).length !== 2)).toEqual([]);
});

it.for([
  'public int size(List<String> items, int from) throws Exception { return 1; }',
  'private final Map<String, List<Integer>> sizes = Map.of();',
  '@Deprecated(since = "2") static class Inner extends Object implements Cloneable { int n; }',
])('keeps the findings as they are at each keystroke of %j', (member) => {
  for (const typed of prefixes(member)) expect(rulesOn(source('', typed)), typed).toEqual(UNCHANGED);
});

it.for([
  'synchronized',
  'synchronized (ite',
  'synchronized (items)',
  'synchronized (items) {',
  'for (int i = 0; i < n',
])('finds no fault with %j', (typed) => expect(rulesOn(source(typed, ''))).toEqual(UNCHANGED));

it('does not blame a method for what is not written yet', () => {
  const text = source('', '');
  expect(rulesOn(text.slice(0, text.indexOf('lock.unlock')))).toEqual(['thread-run-called']);
});
