// In a larger class a finding is a warning only on a sign of harm. Each rule has both sides here.
import { describe, expect, it } from 'vitest';
import { findingsOf } from './harness';

const PADDING = `private static void pad() { ${'System.gc(); '.repeat(21)}}`;
const larger = (members: string) => `public class A { ${members} ${PADDING} }`;
const severities = (rule: string, source: string) =>
  findingsOf(source).flatMap((finding) => (finding.rule === rule ? finding.severity : []));

/** The members of a class that does harm, then those of classes that may not. */
const SIDES: Record<string, [harmful: string[], doubtful: string[]]> = {
  'unsynchronized-lazy-init': [
    [
      'static ExecutorService pool; public static Executor get() { if (pool == null) pool = Executors.newCachedThreadPool(); return pool; }',
      'static A it; int n; public static A get() { if (it == null) it = new A(); return it; } public synchronized void add() { n++; }',
      'static Map<String, String> m; public static void put(String k) { if (m == null) m = new ConcurrentHashMap<>(); m.put(k, k); }',
      'static boolean filled; static final List<String> ALL = new ArrayList<>(); public static void use() { if (!filled) { ALL.add("a"); filled = true; } }',
    ],
    [
      'static A it; public static A get() { if (it == null) it = new A(); return it; }',
      'static ExecutorService pool = Executors.newCachedThreadPool(); public static void end() { pool = null; } public static Executor get() { if (pool == null) pool = Executors.newCachedThreadPool(); return pool; }',
      'static boolean probed; static volatile int limit; public static void use() { if (!probed) { limit = Integer.getInteger("a"); probed = true; } }',
    ],
  ],
  'double-checked-locking': [
    [
      'static List<String> l; public static List<String> get() { if (l == null) synchronized (A.class) { if (l == null) l = new ArrayList<>(); } return l; }',
    ],
    [
      'static A it; final int n = 1; public static A get() { if (it == null) synchronized (A.class) { if (it == null) it = new A(); } return it; }',
      'static Map<String, String> m; public static Map<String, String> get() { if (m == null) synchronized (A.class) { if (m == null) m = new Hashtable<>(); } return m; }',
      'static List<String> l; public static List<String> get() { if (l == null) synchronized (A.class) { if (l == null) l = Collections.unmodifiableList(new ArrayList<>()); } return l; }',
      'static List<String> l; public static boolean load() { if (l == null) synchronized (A.class) { if (l == null) l = new ArrayList<>(); } return l != null; }',
    ],
  ],
  'inconsistent-locking': [
    [
      'final Map<String, String> m = new HashMap<>(); public synchronized void put(String k) { m.put(k, k); } public synchronized void clear() { m.clear(); } public String get(String k) { return m.get(k); }',
      'int n; public synchronized void add() { n++; } public synchronized int get() { return n; } public void take() { n--; }',
      'Timer t; public synchronized void open() { t = new Timer(); } public synchronized void drop() { t = null; } public void purge() { if (t != null) t.purge(); }',
    ],
    [
      'int n; public synchronized void add() { n++; } public int get() { return n; }',
      'final Map<String, String> m = new HashMap<>(); public synchronized void put(String k) { m.put(k, k); } public synchronized int size() { return m.size(); } public String get(String k) { return m.get(k); }',
      'final List<String> l = new ArrayList<>(); public synchronized void add() { l.add(""); } public synchronized void clear() { l.clear(); } public int size() { return l.size(); }',
    ],
  ],
  'shared-mutable-static': [
    [
      'static final Map<String, String> M = new HashMap<>(); public static void put(String k) { M.put(k, k); }',
      'static int next; public static int id() { return next++; }',
      'public static String mode; public static void setMode(String value) { mode = value; }',
    ],
    [
      'public static int cores; public static void refresh() { cores = Runtime.getRuntime().availableProcessors(); }',
      'static int next; final int id = next++; public String toString() { return "A" + id; }',
      'static int next; public Thread newThread(Runnable r) { return new Thread(r, "worker-" + next++); }',
      'static int next; public void name(Thread t) { t.setName("worker-" + next++); }',
      'private static long calls; public static void call() { calls++; }',
      'static int made; public A() { made++; } public static int made() { return made; }',
    ],
  ],
  'shared-unsafe-object': [
    [
      'static final NumberFormat F = new DecimalFormat("#,##0"); public static String show(int n) { return F.format(n); }',
      'static final NumberFormat F = new DecimalFormat("0"); public static Number read(String s) throws Exception { return F.parse(s); }',
      'static final DateFormat F = new SimpleDateFormat(); public static void show(Date d) { System.err.println(F.format(d)); }',
    ],
    [
      'static final NumberFormat F = new DecimalFormat("#,##0"); public static void show(int n) { String s = F.format(n); System.err.println(s); }',
      'static final NumberFormat F = new DecimalFormat("0"); public static String show(int n) { return F.format(n); }',
      'static final DateFormat F = new SimpleDateFormat(); public static String now() { return F.format(new Date()); } public static void main(String[] args) {}',
    ],
  ],
  'mutable-singleton-field': [
    ['static final A INSTANCE = new A(); private A() {} int n; public int next() { return n++; }'],
    [
      'static final A INSTANCE = new A(); private A() {} public boolean seen; public void see() { seen = true; }',
      'static final A INSTANCE = new A(); private A() {} public Object link; public void activate(Object o) { link = o; } public void deactivate() { link = null; }',
    ],
  ],
  'check-then-act': [
    [
      'final Map<String, Integer> m = new ConcurrentHashMap<>(); public void add(String k) { m.put(k, m.get(k) + 1); }',
      'final Map<String, List<String>> m = new ConcurrentHashMap<>(); public void add(String k) { if (!m.containsKey(k)) m.put(k, new Vector<>()); }',
      'final Map<String, String> m = new ConcurrentHashMap<>(); public void drop(String k) { m.remove(k); } public int size(String k) { return m.containsKey(k) ? m.get(k).length() : 0; }',
      'final AtomicLong max = new AtomicLong(); public void see(long n) { if (max.get() < n) max.set(n); }',
    ],
    [
      'final List<String> l = new CopyOnWriteArrayList<>(); public void add(String s) { if (!l.contains(s)) l.add(s); }',
    ],
  ],
  'volatile-compound-update': [
    [
      'static volatile int n; public static void add() { n++; }',
      'volatile long max; public void see(long n) { if (n > max) max = n; }',
    ],
    ['volatile int n; public void add() { n++; }'],
  ],
  'iteration-without-lock': [
    [
      'final List<Runnable> l = Collections.synchronizedList(new ArrayList<>()); public void drop(Runnable r) { l.remove(r); } public void fire() { for (Runnable r : l) r.run(); }',
    ],
    [
      'final List<Runnable> l = Collections.synchronizedList(new ArrayList<>()); public void add(Runnable r) { l.add(r); } public void fire() { for (Runnable r : l) r.run(); }',
    ],
  ],
  'guarded-by-violation': [
    ['@GuardedBy("this") int n; public void add() { n++; }'],
    ['@GuardedBy("this") int n; public synchronized void add() { n++; } public int get() { return n; }'],
  ],
  'spin-on-plain-field': [
    [
      'boolean done; public void stop() { done = true; } public void go() { new Thread(() -> { while (!done) Thread.yield(); }).start(); }',
    ],
    [
      'boolean done; Thread t; public void stop() { done = true; t.interrupt(); } public void go() throws Exception { while (!done) Thread.sleep(5); }',
    ],
  ],
  'stale-field-read': [
    ['int n; public void go() { new Thread(() -> { n = 1; }).start(); } public void use(int[] to) { to[0] = n; }'],
    [
      'int n; public void go() { new Thread(() -> { n = 1; Thread.currentThread().setPriority(n); }).start(); } public String toString() { return "A" + n; }',
      'boolean seen; public void go() { new Thread(() -> { seen = true; }).start(); } public void use() { if (seen) System.gc(); }',
    ],
  ],
  'lock-on-reassigned-field': [
    ['List<String> l = new ArrayList<>(); public void flush() { synchronized (l) { l = new ArrayList<>(); } }'],
    [
      'List<String> l = new ArrayList<>(); public void add() { synchronized (l) { l.add(""); } } public void close() { l = null; }',
      'List<String> l = new ArrayList<>(); public synchronized void flush() { synchronized (l) { l = new ArrayList<>(); } }',
    ],
  ],
  'lock-on-shared-value': [
    ['public void add(String key) { synchronized (key) { System.gc(); } }'],
    [
      'public void add(String key) { synchronized (key.intern()) { System.gc(); } }',
      'private static final String LOCK = "own"; public void add() { synchronized (LOCK) { System.gc(); } }',
    ],
  ],
  'lock-order-cycle': [
    ['int n; public synchronized void take(A other) { synchronized (other) { n += other.n; } }'],
    ['int n; public synchronized int get() { return n; } public synchronized void copy(A other) { n = other.get(); }'],
  ],
  'timeout-result-ignored': [
    [
      'final Lock l = new ReentrantLock(); public void go(Runnable r) throws Exception { l.tryLock(1, TimeUnit.SECONDS); r.run(); }',
    ],
    [
      'final CountDownLatch l = new CountDownLatch(1); public void go(Runnable r) throws Exception { l.await(1, TimeUnit.SECONDS); r.run(); }',
    ],
  ],
  'lock-not-released': [
    [
      'final Lock l = new ReentrantLock(); public void go(Runnable r) { l.lock(); r.run(); l.unlock(); }',
      'final Lock l = new ReentrantLock(); public void go(boolean b) { l.lock(); if (b) return; l.unlock(); }',
    ],
    ['final Lock l = new ReentrantLock(); public void go(Date d) { l.lock(); d.getTime(); l.unlock(); }'],
  ],
  'wait-not-in-loop': [
    [
      'final Queue<String> q = new LinkedList<>(); public synchronized String take() throws Exception { if (q.isEmpty()) wait(); return q.remove(); }',
    ],
    ['boolean busy; public synchronized void idle() throws Exception { if (busy) { wait(); return; } System.gc(); }'],
  ],
  'thread-local-not-removed': [
    [
      'static final ThreadLocal<String> T = new ThreadLocal<>(); public void go(String s, Runnable r) { T.set(s); r.run(); T.remove(); }',
    ],
    [
      'static final ThreadLocal<Boolean> T = new ThreadLocal<>(); public void go(Runnable r) { T.set(true); r.run(); T.set(false); }',
      'final ThreadLocal<String> t = new ThreadLocal<>(); public void go(String s, Runnable r) { t.set(s); r.run(); t.remove(); }',
    ],
  ],
};

describe.for(Object.entries(SIDES))('%s', ([rule, [harmful, doubtful]]) => {
  it.for(harmful)('warns in a larger class: %s', (members) => {
    expect(severities(rule, larger(members))).toEqual(['warning']);
  });

  it.for(doubtful)('warns in a small class, and gives a note in a larger one: %s', (members) => {
    expect(severities(rule, `public class A { ${members} }`)).toEqual(['warning']);
    expect(severities(rule, larger(members))).toEqual(['info']);
  });
});

describe('what counts as larger', () => {
  const MEMBERS = 'int n; public synchronized void add() { n++; } public int get() { return n; }';
  const heard = (source: string) => severities('inconsistent-locking', source);

  it('is not a bean, however large', () => {
    expect(heard(`@Service ${larger(MEMBERS)}`)).toEqual(['warning']);
  });

  it('is a small class that extends another of its project', () => {
    expect(heard(`public class A extends B { ${MEMBERS} }\n// file: B.java\npublic class B {}`)).toEqual(['info']);
  });

  it('is a small class in an internal package', () => {
    expect(heard(`package a.internal; public class A { ${MEMBERS} }`)).toEqual(['info']);
  });
});

describe('callers in other files', () => {
  const SUBJECT =
    'public class A { static final List<String> ALL = new ArrayList<>(); public static void note(String s) { ALL.add(s); }';
  const heard = (padding: string, ...callers: string[]) =>
    severities(
      'shared-mutable-static',
      `${SUBJECT} ${padding} }${callers.map((body, index) => `\n// file: B${index}.java\nclass B${index} { ${body} }`).join('')}`,
    );
  const LOCKED = 'static synchronized void go() { A.note(""); }';
  const EARLY = 'static { A.note(""); }';

  it('lower a warning to a note when each holds a lock', () => {
    expect(heard('', LOCKED)).toEqual(['info']);
    expect(heard('', LOCKED, 'void go() { A.note(""); }')).toEqual(['warning']);
    expect(heard('', LOCKED, 'Consumer<String> c = A::note;')).toEqual(['warning']);
  });

  it('do so for start-up only in a larger class', () => {
    expect(heard(PADDING, EARLY)).toEqual(['info']);
    expect(heard('', EARLY)).toEqual(['warning']);
  });

  it('include a superclass that calls the override', () => {
    const heardUnder = (caller: string) =>
      severities(
        'unguarded-shared-write',
        `@ThreadSafe class A extends B { int n; void step() { n++; } }\n// file: B.java\nabstract class B { abstract void step(); ${caller} }`,
      );
    expect(heardUnder('public synchronized void go() { step(); }')).toEqual(['info']);
    expect(heardUnder('public void go() { step(); }')).toEqual(['warning']);
  });

  it('leave out calls of the same name on another type', () => {
    expect(heard('', 'static synchronized void go() { B1.note(""); }', 'static void note(String s) {}')).toEqual([
      'warning',
    ]);
  });
});

describe('a subclass that a static initialiser makes', () => {
  const CYCLE = 'public class A { static final A NONE = new B(); }\n// file: B.java\npublic class B extends A {}';

  it('is a warning only once other code can use it first', () => {
    expect(severities('class-init-deadlock', CYCLE)).toEqual(['info']);
    const user = '\n// file: C.java\nclass C { Object b = new B(); }';
    expect(severities('class-init-deadlock', CYCLE + user)).toEqual(['warning']);
  });

  it('stays a note where other code only names it, or names another class of that name', () => {
    const tester = '\n// file: C.java\nclass C { boolean isB(Object o) { return o instanceof B; } }';
    expect(severities('class-init-deadlock', CYCLE + tester)).toEqual(['info']);
    const namesake = '\n// file: c/C.java\npackage c; class C { Object b = new B(); } class B {}';
    expect(severities('class-init-deadlock', CYCLE + namesake)).toEqual(['info']);
  });
});

describe('an immutable class', () => {
  const heard = (members: string) => severities('immutable-violation', `@Immutable ${larger(members)}`);

  it('gets a warning for a change that anyone can make, and a note for one that callers may not see', () => {
    expect(heard('private int n; public void add() { n++; }')).toEqual(['warning']);
    expect(heard('private int n; void add() { n++; }')).toEqual(['info']);
    expect(heard('private final AtomicInteger n = new AtomicInteger(); public void add() { n.set(1); }')).toEqual([
      'info',
    ]);
  });
});

describe('a series of one rule in one file', () => {
  const counters = (count: number) =>
    Array.from(
      { length: count },
      (_, index) => `static int n${index}; public static int next${index}() { return n${index}++; }`,
    ).join(' ');

  it('has one warning in a larger class, once it is longer than three', () => {
    expect(severities('shared-mutable-static', larger(counters(3)))).toEqual(['warning', 'warning', 'warning']);
    expect(severities('shared-mutable-static', larger(counters(4)))).toEqual(['warning', 'info', 'info', 'info']);
  });

  it('has one warning in a large bean too', () => {
    const members = ['a', 'b', 'c', 'd'].map((name) => `int ${name}; public int ${name}() { return ${name}++; }`);
    const heard = severities('mutable-singleton-field', `@Service ${larger(members.join(' '))}`);
    expect(heard).toEqual(['warning', 'info', 'info', 'info']);
  });

  it('stays whole in a small class', () => {
    expect(severities('shared-mutable-static', `public class A { ${counters(4)} }`)).toEqual(Array(4).fill('warning'));
  });
});
