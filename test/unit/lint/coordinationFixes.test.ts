// What the fixes write, to the character. test/integration/lint/fixes.test.ts compiles them.
import { describe, expect, it } from 'vitest';
import { IMPORTS } from './cases';
import { applyFix, findingsOf } from './harness';

/** Lines that start with `-` are only there before the fix, and those with `+` only after it. */
const DIFFS: Record<string, string[]> = {
  'lock-not-released': [
    `
 class A {
   int f(Lock lock, List<String> all) {
     lock.lock();
-    // The size may change.
-    int size = all.get(0).length(); // First.
-    lock.unlock();
-    return size;
+    // The size may change.
+    try {
+      int size = all.get(0).length(); // First.
+      return size;
+    } finally {
+      lock.unlock();
+    }
   }
 }`,
    `
 class A {
 \tvoid f(Lock lock, Runnable job) {
 \t\tif (lock.tryLock()) {
-\t\t\tjob.run();
-\t\t\tlock.unlock();
+\t\t\ttry {
+\t\t\t\tjob.run();
+\t\t\t} finally {
+\t\t\t\tlock.unlock();
+\t\t\t}
 \t\t}
 \t}
 }`,
  ],
  'unlock-without-lock': [
    `
 class A {
   void f(Lock lock, Runnable job) throws InterruptedException {
+    lock.lockInterruptibly();
     try {
-      lock.lockInterruptibly();
       job.run();
     } finally {
       lock.unlock();
     }
   }
 }`,
  ],
  'monitor-on-concurrent-object': [
    `
 class A {
   private final Lock lock = new ReentrantLock();
   void f(Runnable job) {
-    synchronized (lock) {
+    lock.lock();
+    try {
       job.run(); // Once.
+    } finally {
+      lock.unlock();
     }
   }
 }`,
  ],
  'lock-on-shared-value': [
    `
 class A {
-  private String lock = "lock";
+  private static final Object lock = new Object();
   void f(Runnable job) { synchronized (lock) { job.run(); } }
 }`,
  ],
  'lock-on-reassigned-field': [
    `
 class A {
+  private final Object allLock = new Object();
   /** All of them. */
   private int[] all = {};
-  void f() { synchronized (this.all) { all = new int[1]; } }
+  void f() { synchronized (this.allLock) { all = new int[1]; } }
 }`,
  ],
  'wait-not-in-loop': [
    `
 class A {
   private boolean ready;
   synchronized void f() throws InterruptedException {
-    do {
+    while (!ready) {
       wait();
-    } while (!ready);
+    }
   }
 }`,
  ],
  'timeout-result-ignored': [
    `
 class A {
   void f(CountDownLatch done, Runnable job) throws InterruptedException {
-    done.await(1, TimeUnit.SECONDS);
+    if (!done.await(1, TimeUnit.SECONDS)) {
+      throw new IllegalStateException("Gave up waiting for done");
+    }
     job.run();
   }
 }`,
    `
 import static org.junit.Assert.fail;
+import static org.junit.Assert.assertTrue;
 import java.util.concurrent.*;
 import org.junit.Test;
 class A {
   CountDownLatch done;
   @Test public void t() throws Exception {
-    done.await(1, TimeUnit.SECONDS);
+    assertTrue(done.await(1, TimeUnit.SECONDS));
   }
 }`,
  ],
  'interrupt-swallowed': [
    `
 class A {
   void f() {
     try {
       Thread.sleep(1);
     } catch (InterruptedException e) {
       // Ignored.
+      Thread.currentThread().interrupt();
     }
   }
 }`,
  ],
  'test-unbounded-wait': [
    `
 import org.junit.jupiter.api.Test;
+import org.junit.jupiter.api.Timeout;
 class A {
   @Test
+  @Timeout(30)
   void t() throws Exception { Thread.currentThread().join(); }
 }`,
    `
 import org.testng.annotations.Test;
 class A {
-  @Test(groups = "slow") public void t() throws Exception { Thread.currentThread().join(); }
+  @Test(groups = "slow", timeOut = 30_000) public void t() throws Exception { Thread.currentThread().join(); }
 }`,
  ],
};

/** Sources that get the finding, and where the usual fix would change too much or would not compile. */
const UNFIXED: Record<string, string[]> = {
  'lock-not-released': [
    'void f(Lock l, List<String> all) { l.lock(); String s = all.get(0); l.unlock(); all.add(s); }',
  ],
  'wait-not-in-loop': [
    'boolean ready; synchronized void f() throws Exception { if (!ready) wait(); else ready = false; }',
    'synchronized void f(boolean ready) throws Exception { if (!ready) wait(); }',
  ],
  'interrupt-swallowed': ['void f() { while (true) try { Thread.sleep(1); } catch (InterruptedException e) {} }'],
  'lock-on-shared-value': ['private String name = "a"; int f() { synchronized (name) { return name.length(); } }'],
  'future-ignored': ['void f(ExecutorService pool, Callable<String> job) { pool.submit(job); }'],
};

function sideOf(diff: string, dropped: string): string {
  const lines = diff.split('\n').filter((line) => !line.startsWith(dropped));
  return (diff.includes('import ') ? '' : IMPORTS) + lines.map((line) => line.slice(1)).join('\n');
}

describe.for(Object.entries(DIFFS))('%s', ([rule, diffs]) => {
  it.for(['\n', '\r\n'])('keeps comments, indentation and %j', (lineEnd) => {
    for (const diff of diffs) {
      const [before, after] = ['+', '-'].map((dropped) => sideOf(diff, dropped).replaceAll('\n', lineEnd));
      expect(applyFix(rule, before!)).toBe(after);
    }
  });
});

it.for(Object.entries(UNFIXED))('%s offers no unsound fix', ([rule, members]) => {
  for (const member of members) {
    expect(findingsOf(`class A { ${member} }`).find((finding) => finding.rule === rule)?.fixes).toEqual([]);
  }
});
