// A race in a larger class is only a note when the calls in the workspace bring a single thread to it.
import { describe, expect, it } from 'vitest';
import { findingsOf } from './harness';

const subject = (access: string, more = '') =>
  `public class A { static final List<String> ALL = new ArrayList<>(); ${access} static void note(String s) { ALL.add(s); } ` +
  `public static void pad() { ${'System.gc(); '.repeat(21)}} ${more} }`;
const STEP = 'public class B { public void step() { A.note(""); } }';
const MAIN = 'class C { public static void main(String[] args) { new B().step(); } }';

function findingWith(...files: string[]) {
  const source = files.map((text, index) => (index === 0 ? text : `// file: ${'ABCD'[index]}.java\n${text}`));
  const findings = findingsOf(source.join('\n')).filter(({ rule }) => rule === 'shared-mutable-static');
  expect(findings).toHaveLength(1);
  return findings[0];
}

describe('a chain of calls', () => {
  it('that starts only in main makes a note, which says so', () => {
    expect(findingWith(subject('public'), STEP, MAIN)).toMatchObject({
      severity: 'info',
      message: expect.stringContaining('only from `main`'),
    });
  });

  it('is followed through constructors and recursion', () => {
    const maker =
      'public class B { public B() { walk(2); } private void walk(int n) { A.note(""); if (n > 0) walk(n - 1); } }';
    expect(findingWith(subject('public'), maker, MAIN.replace('.step()', '')).severity).toBe('info');
  });

  it.for([
    ['a task', 'class D { void go(Executor pool, B b) { pool.execute(() -> b.step()); } }'],
    ['a method reference', 'class D { Runnable go(B b) { return b::step; } }'],
    ['a Runnable', 'class D implements Runnable { B b; public void run() { b.step(); } }'],
    ['a method that a framework calls', 'class D { B b; @Scheduled void tick() { b.step(); } }'],
    ['a public method that nothing calls', 'public class D { public void go(B b) { b.step(); } }'],
  ])('stays a warning when %s also gets there', ([, other]) => {
    expect(findingWith(subject('public'), STEP, MAIN, other).severity).toBe('warning');
  });

  it('stays a warning with no main', () => {
    expect(findingWith(subject('public'), STEP).severity).toBe('warning');
  });

  it('stays a warning when the file starts a thread of its own', () => {
    const reader = 'public static void watch() { new Thread(() -> ALL.forEach(System.out::println)).start(); }';
    expect(findingWith(subject('public', reader), STEP, MAIN).severity).toBe('warning');
  });
});

describe('a constructor that makes a further object', () => {
  const KINDS = `public class A { static final List<A> ALL = new ArrayList<>(); static final A ONE = new A(true); A twin;
    private A(boolean isFirst) { ALL.add(this); if (isFirst) twin = new A(false); }
    public static void pad() { ${'System.gc(); '.repeat(21)}}`;

  it('makes a note while only the initialiser calls it', () => {
    expect(findingWith(`${KINDS} }`).severity).toBe('info');
    expect(findingWith(`${KINDS} public static A another() { return new A(true); } }`).severity).toBe('warning');
  });
});
