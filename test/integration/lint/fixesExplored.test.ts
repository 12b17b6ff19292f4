// The explorer finds a failing interleaving before each fix, and none after it.
import { expect, it } from 'vitest';
import { applyEdits } from '../../../server/lint/edits';
import { lintText } from '../../../server/lint/engine';
import { IMPORTS } from '../../unit/lint/cases';
import { folderWith } from '../../unit/lint/folders';
import { results } from '../projects/cli';

interface Subject {
  rule: string;
  /** The members of a class in which two threads each call `call()`. */
  members: string;
  /** What must hold of the two results, `a` and `b`. */
  holds: string;
}

const SAME = 'a == b';
const DISTINCT = '!a.equals(b)';

const SUBJECTS: Record<string, Subject> = {
  lazyStatic: {
    rule: 'unsynchronized-lazy-init',
    members: 'private static Object it; static Object call() { if (it == null) it = new Object(); return it; }',
    holds: SAME,
  },
  lazyWithoutRetest: {
    rule: 'unsynchronized-lazy-init',
    members: `private volatile Object it;
      Object call() { if (it == null) { synchronized (this) { it = new Object(); } } return it; }`,
    holds: SAME,
  },
  publishedEarly: {
    rule: 'published-before-initialized',
    members: `private volatile int[] all;
      Object call() { if (all == null) synchronized (this) { if (all == null) { all = new int[1]; all[0] = 7; } } return all[0]; }`,
    holds: 'a.equals(7) && b.equals(7)',
  },
  volatileCounter: {
    rule: 'volatile-compound-update',
    members: 'private volatile int n; Object call() { return ++n; }',
    holds: DISTINCT,
  },
  staticCounter: {
    rule: 'shared-mutable-static',
    members: 'private static long n; static Object call() { return n++; }',
    holds: DISTINCT,
  },
  absentThenPut: {
    rule: 'check-then-act',
    members: `private final Map<String, Object> all = new ConcurrentHashMap<>();
      Object call() { Object v = all.get("k"); if (v == null) { v = new Object(); all.put("k", v); } return v; }`,
    holds: SAME,
  },
  countInMap: {
    rule: 'check-then-act',
    members: `final Map<String, Integer> all = new ConcurrentHashMap<>();
      Object call() { all.put("k", all.getOrDefault("k", 0) + 1); return 0; }`,
    holds: 'subject.all.get("k") == 2',
  },
  getThenSet: {
    rule: 'check-then-act',
    members: 'final AtomicLong n = new AtomicLong(); Object call() { n.set(n.get() + 5); return 0; }',
    holds: 'subject.n.get() == 10',
  },
  onceFlag: {
    rule: 'check-then-act',
    members: `private final AtomicBoolean taken = new AtomicBoolean();
      Object call() { if (!taken.get()) { taken.set(true); return true; } return false; }`,
    holds: DISTINCT,
  },
};

const testOf = (name: string, holds: string) => `
  @Test void ${name}() throws Exception {
    ${name}.Subject subject = new ${name}.Subject();
    FutureTask<Object> other = new FutureTask<>(() -> subject.call());
    new Thread(other).start();
    Object a = subject.call(), b = other.get();
    assertTrue(${holds});
  }`;

it('fails before each fix, and passes after it', async () => {
  const versions = Object.entries(SUBJECTS).flatMap(([name, { rule, members, holds }]) => {
    const source = `${IMPORTS}class Subject { ${members} }`;
    const fixes = lintText(source, 'Subject.java').find((finding) => finding.rule === rule)?.fixes ?? [];
    expect(fixes, name).not.toEqual([]);
    const fixed = fixes.map(({ edits }, index) => ({ name: `${name}Fix${index}`, source: applyEdits(source, edits) }));
    return [
      { name, source, holds, verdict: 'failed' },
      ...fixed.map((version) => ({ ...version, holds, verdict: 'passed' })),
    ];
  });

  const classes = versions.map(
    ({ name, source }) => `class ${name} { static ${source.slice(source.indexOf('class Subject'))} }`,
  );
  const tests = versions.map(({ name, holds }) => testOf(name, holds));
  const cwd = folderWith({
    'FixesTest.java': `${IMPORTS}class FixesTest { ${tests.join('')} }\n${classes.join('\n')}`,
  });
  const { verdicts } = await results(['run', 'FixesTest.java', '--runs', '200', '--seed', '1', '--time', '120'], {
    cwd,
  });
  expect(verdicts).toEqual(Object.fromEntries(versions.map(({ name, verdict }) => [name, verdict])));
});
