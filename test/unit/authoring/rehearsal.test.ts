import { describe, expect, it } from 'vitest';
import { Grade, judge } from '../../../server/authoring/rehearsal/verdict';
import { Sources } from '../../../server/authoring/subject/sources';
import { inProject, memoryFiles } from './memoryFiles';

/** Plays `body` as a test of `class Till { members }`, whose goal is every change of a variable. */
function verdictOn(members: string, body: string, steps = 100_000) {
  const sources = new Sources(inProject('Till.java'), `class Till { ${members} }`, memoryFiles({}));
  const changes = [...sources.main.all('assign'), ...sources.main.all('increment')];
  const goal = { touches: changes, changes };
  return judge(sources, `void test() { ${body} }`, { goals: [goal, goal] }, { steps });
}

describe('the interpreter', () => {
  const MEMBERS = `
    enum Kind { SALE, REFUND; int sign() { return switch (this) { case SALE -> 1; default -> -1; }; } }
    record Line(String name, int cents) { Line { if (cents < 0) throw new IllegalArgumentException(); } }
    static class Base { int n = 1; Base(int by) { n += by; } int get() { return n; } }
    static class Derived extends Base { Derived() { super(2); } int get() { return 10 * super.get(); } }
    static int sum(int... all) { int sum = 0; for (int one : all) sum += one; return sum; }
    static String kind(long n) { return "number"; }
    static String kind(String text) { return "text"; }
    static String guarded(String text) {
      String log = "";
      try { log += Integer.parseInt(text); } catch (IllegalArgumentException e) { log += "bad"; } finally { log += "!"; }
      return log;
    }
    static int firstPair() {
      int found = 0;
      outer: for (int i = 1; ; i++) for (int j = 0; j < i; j++) { if (i * j == 6) { found = 10 * i + j; break outer; } }
      return found;
    }
    static int tally(String line) {
      Map<String, Integer> counts = new HashMap<>();
      for (String word : line.split(" ")) counts.merge(word, 1, Integer::sum);
      counts.values().removeIf(count -> count == 1);
      return counts.size();
    }`;
  const holds = (expression: string, value: string) => {
    const { grade, isSure } = verdictOn(MEMBERS, `assertEquals(${value}, ${expression}, "");`);
    return isSure ? grade !== Grade.Fails : 'unknown';
  };

  it.each([
    ['7 / 2 + 7 % 2', '4', '4.5'],
    ['(double) 7 / 2', '3.5', '3'],
    ['(int) 4294967297L', '1', '4294967297L'],
    ['"a" + 1 + 2', '"a12"', '"a3"'],
    ['Till.Kind.REFUND.sign()', '-1', '1'],
    ['new Till.Line("a", 1)', 'new Till.Line("a", 1)', 'new Till.Line("a", 2)'],
    ['resultOf(() -> new Till.Line("a", -1)) instanceof Class', 'true', 'false'],
    ['new Till.Derived().get()', '30', '3'],
    ['Till.sum(1, 2, 3)', '6', '1'],
    ['Till.kind("a") + Till.kind(1L)', '"textnumber"', '"numbernumber"'],
    ['Till.guarded("12") + Till.guarded("x")', '"12!bad!"', '"12!"'],
    ['Till.firstPair()', '32', '61'],
    ['Till.tally("a b a c")', '1', '3'],
    ['Duration.ofMinutes(1).plusSeconds(1).toMillis()', '61000', '60001'],
  ])('gives %s as %s', (expression, right, wrong) => {
    expect([holds(expression, right), holds(expression, wrong)]).toEqual([true, false]);
  });

  it('does not claim to know what a library gives', () => expect(holds('Crc.of("a")', '1')).toBe('unknown'));

  it.each([
    ['an endless loop', 'static void go() { while (true) {} }'],
    ['endless recursion', 'static void go() { go(); }'],
    ['a text that outgrows the memory', 'static void go() { for (String s = "ab"; ; ) s += s; }'],
    ['a huge array', 'static void go() { int[][] all = new int[1000000][1000000]; }'],
    ['a wait', 'static void go() { new Object().wait(); }'],
  ])('gives up on %s', (_, members) => {
    expect(verdictOn(members, 'Till.go();')).toMatchObject({ isSure: false, grade: Grade.Reaches });
  });
});

describe('the grade', () => {
  const twice = (members: string) =>
    verdictOn(
      `int n; ${members}`,
      `assertLikeSomeSerialOrder(order -> {
        Till till = new Till();
        return "" + order.run(till::add, till::add);
      });`,
    ).grade;

  it.each([
    ['int add() { return ++n; }', Grade.Exposes],
    ['synchronized int add() { return ++n; }', Grade.Reaches],
    [
      'Lock l = new ReentrantLock(); int add() { l.lock(); try { return ++n; } finally { l.unlock(); } }',
      Grade.Reaches,
    ],
    ['int add() { synchronized (new Object()) { return ++n; } }', Grade.Exposes],
    ['int add() { return n > 0 ? ++n : 0; }', Grade.Misses],
    ['synchronized int add() { n++; throw new IllegalStateException(); }', Grade.Grazes],
    ['synchronized long add() { return ++n + System.nanoTime(); }', Grade.Fails],
  ])('of `%s` is %i', (members, grade) => expect(twice(members)).toBe(grade));

  it.each([
    ['b, a', Grade.Exposes],
    ['a, b', Grade.Reaches],
  ])('of locking (a, b) beside (%s) is %i', (other, grade) => {
    const members =
      'static int n; static int both(Object x, Object y) { synchronized (x) { synchronized (y) { return n++; } } }';
    const body = `Object a = new Object(); Object b = new Object();
      runTogether(Arrays.asList(() -> Till.both(a, b), () -> Till.both(${other})));`;
    expect(verdictOn(members, body).grade).toBe(grade);
  });
});
