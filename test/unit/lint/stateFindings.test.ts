// Where findings point, what they say, and what their fixes write to the character.
import { expect, it } from 'vitest';
import { stateRules } from '../../../server/lint/rules/state';
import { STATE_CASES } from './cases';
import { applyFix, findingsOf, lintSource } from './harness';

const ids = stateRules.map(({ id }) => id);

it('has a case that reports for every rule', () => {
  expect([...new Set(STATE_CASES.flatMap(({ expected }) => expected))].sort()).toEqual(ids.toSorted());
});

it('names the field and the lock, and points to the other access', () => {
  const source = `import java.util.*;
    class A {
      private final Object lock = new Object();
      private final List<String> names = new ArrayList<>();
      void add(String name) { synchronized (lock) { names.add(name); } }
      int size() { return names.size(); }
    }`;
  expect(lintSource(source)).toMatchObject([
    {
      start: source.indexOf('names.size'),
      message: '`names` is guarded by `lock` in `add()`, but is read here with no lock.',
      related: [{ start: source.indexOf('names.add'), message: 'Here `lock` is held' }],
    },
  ]);
});

it('says why a race is only a note', () => {
  expect(findingsOf('class A { static long n; static void add() { n++; // A benign race.\n } }')).toMatchObject([
    {
      rule: 'shared-mutable-static',
      severity: 'info',
      message: expect.stringMatching(/since a comment or annotation says so\.$/),
    },
  ]);
});

it('points to the other lock order, in another file', () => {
  const findings = findingsOf(`
    class Taxi { Office office; synchronized void arrive() { office.note(); } synchronized void place() {} }
    // file: Office.java
    class Office { Taxi taxi; synchronized void note() {} synchronized void draw() { taxi.place(); } }`);
  expect(findings).toMatchObject([
    {
      rule: 'lock-order-cycle',
      message: expect.stringContaining('`Office.draw()`'),
      related: [{ path: 'Office.java' }],
    },
  ]);
});

it('does not take a lock that the caller in another file holds already for a new one', () => {
  const findings = findingsOf(`
    class Adaptor { Channel channel; void send(Packet p) { synchronized (p) { channel.send(p); } } }
    // file: Channel.java
    class Channel { final Object lock = new Object(); void send(Packet p) { synchronized (lock) { p.size(); } } }
    // file: Packet.java
    class Packet { synchronized int size() { return 1; } }`);
  expect(findings).toEqual([]);
});

it('finds static initialisers in two files that need each other', () => {
  const findings = findingsOf(`
    class Left { static final Object A = Right.B; }
    // file: Right.java
    class Right { static final Object B = Left.A; }`);
  expect(findings).toMatchObject([{ rule: 'class-init-deadlock', related: [{ path: 'Right.java' }] }]);
});

/** Lines that start with `-` are only there before the fix, and those with `+` only after it. */
const DIFFS: [rule: string, title: string, diff: string][] = [
  [
    'unsynchronized-lazy-init',
    'holder',
    `
 class A {
-\tprivate static A instance;
 \t/** The one object. */
 \tstatic A get() {
-\t\tif (instance == null) instance = new A();
-\t\treturn instance;
+\t\treturn Holder.INSTANCE;
 \t}
+
+\tprivate static final class Holder {
+\t\tstatic final A INSTANCE = new A();
+\t}
 }`,
  ],
  [
    'volatile-compound-update',
    'Atomic',
    `
 package shop;
+
+import java.util.concurrent.atomic.AtomicInteger;
 class A {
-  private volatile int open = 1; // Doors.
+  private final AtomicInteger open = new AtomicInteger(1); // Doors.
   int enter(int n) {
-    open += n; // All at once.
-    return open;
+    open.addAndGet(n); // All at once.
+    return open.get();
   }
 }`,
  ],
  [
    'shared-mutable-static',
    'ConcurrentHashMap',
    `
 import java.util.HashMap;
 import java.util.Map;
+import java.util.concurrent.ConcurrentHashMap;
 class A {
-  private static final Map<String, Integer> HITS = new HashMap<>();
+  private static final Map<String, Integer> HITS = new ConcurrentHashMap<>();
   static void hit(String page) {
-    HITS.put(page, HITS.getOrDefault(page, 0) + 1);
+    HITS.merge(page, 1, Integer::sum);
   }
 }`,
  ],
  [
    'shared-unsafe-object',
    'each thread',
    `
 import java.text.*;
 class A {
-  private static final DateFormat DAY = new SimpleDateFormat("d");
-  static String show(Object day) { return DAY.format(day); }
+  private static final ThreadLocal<DateFormat> DAY = ThreadLocal.withInitial(() -> new SimpleDateFormat("d"));
+  static String show(Object day) { return DAY.get().format(day); }
 }`,
  ],
  [
    'published-before-initialized',
    'local',
    `
 class A {
   private volatile int[] table;
   void reload() {
-    table = new int[2];
-    table[0] = 1; // The first.
+    int[] newTable = new int[2];
+    newTable[0] = 1; // The first.
+    table = newTable;
   }
   int first() { return table[0]; }
 }`,
  ],
  [
    'guarded-by-violation',
    'Guard',
    `
 import java.util.concurrent.locks.*;
 class A {
     private final Lock lock = new ReentrantLock();
     @GuardedBy("lock") private int n;
     void add() {
-        n++; // Once.
+        lock.lock();
+        try {
+            n++; // Once.
+        } finally {
+            lock.unlock();
+        }
     }
 }`,
  ],
];

it.for(DIFFS)('fixes %s, keeping comments, indentation and line ends', ([rule, title, diff]) => {
  const side = (dropped: string, lineEnd: string) =>
    diff
      .split('\n')
      .flatMap((line) => (line.startsWith(dropped) ? [] : line.slice(1)))
      .join(lineEnd);
  for (const lineEnd of ['\n', '\r\n']) expect(applyFix(rule, side('+', lineEnd), title)).toBe(side('-', lineEnd));
});

it('takes the lock that every change holds for the guard, though another is held more often', () => {
  const source = `class A {
      private final Object runner = new Object();
      private final Queue<String> queue = new LinkedList<>();
      synchronized void add(String name) { queue.add(name); }
      private synchronized String next() { return queue.poll(); }
      void drain() { synchronized (runner) { while (queue.peek() != null && !queue.isEmpty()) next(); } }
    }`;
  expect(findingsOf(source).map(({ message }) => message)).toEqual([
    '`queue` is guarded by `this` in `add()`, but is read here under `runner`, which does not keep those threads out.',
  ]);
});

it('advises only a method that the atomic has', () => {
  const source =
    'class A { final AtomicReference<String> s = new AtomicReference<>(); void f() { s.set(s.get() + "a"); } }';
  expect(findingsOf(source)).toMatchObject([{ message: expect.stringMatching(/\. Use `updateAndGet`\.$/) }]);
});

it('names the enum of a constant that has a body', () => {
  const source = 'enum Ids { ONLY { int n; int next() { return n++; } }; abstract int next(); }';
  expect(findingsOf(source)).toMatchObject([{ message: expect.stringMatching(/^Ids is an enum/) }]);
});

it("keeps another object's value when it makes a field atomic", () => {
  const fixed = applyFix(
    'volatile-compound-update',
    'class A { private volatile int n; void add() { n++; } void below(A a) { n = a.n + 1; } void copy(A a) { n = a.n; } }',
    'Atomic',
  );
  expect(fixed).toContain('{ n.set(a.n.get() + 1); }');
  expect(fixed).toContain('{ n.set(a.n.get()); }');
});

it('keeps a local of a switch case inside the new lock', () => {
  const fixed = applyFix(
    'inconsistent-locking',
    'class A { final Object lock = new Object(); int n; void add() { synchronized (lock) { n++; } } void show(int[] to) { switch (to[0]) { case 1: int v = n; to[1] = v; break; } } }',
    'Guard',
  );
  expect(fixed).toContain('case 1: synchronized (lock) { int v = n; to[1] = v; } break;');
});

it.for([
  ['static-guarded-by-instance-lock', 'static int n; void add() { synchronized (this) { n++; notifyAll(); } }'],
  ['lock-on-shared-value', 'private volatile String lock = "a"; void go() { synchronized (lock) { System.gc(); } }'],
])('offers no fix for %s that would change which lock is meant', ([rule, members]) => {
  expect(findingsOf(`class A { ${members} }`).filter((finding) => finding.rule === rule)).toMatchObject([
    { fixes: [] },
  ]);
});

it('lets an immutable public class hand its array to its own package, and to no other', () => {
  const heard = (access: string) =>
    findingsOf(
      `@Immutable public final class A { private final byte[] b = new byte[4]; public int size() { return b.length; } ${access} byte[] bytes() { return b; } }`,
    ).map(({ rule }) => rule);
  expect(heard('')).toEqual([]);
  expect(heard('public')).toEqual(['immutable-violation']);
});

it('takes a class in an interface for public', () => {
  const source =
    'public interface A { A PLAIN = new Plain(); default int size() { return 0; } class Plain implements A { public static Plain make() { return new Plain(); } } }';
  expect(findingsOf(source)).toMatchObject([
    { rule: 'class-init-deadlock', message: expect.not.stringContaining('only its own package') },
  ]);
});
