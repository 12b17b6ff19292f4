package dev.interleave.stress;

import dev.interleave.api.RunObserver;
import dev.interleave.api.Subject;
import dev.interleave.api.TestSkipped;
import dev.interleave.loading.Program;
import dev.interleave.result.Failure;
import dev.interleave.result.Failures;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** The loop that runs a test until a limit is reached. It has a thread to itself, which a hang may keep for ever. */
final class Repeater implements Runnable {

  private static final long SETTLING_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final int MAX_LEFTOVER_THREADS = 2000;

  private record Thrown(Throwable what, String thread) {}

  private final Program program;
  private final Subject subject;
  private final StressOptions options;
  private final RunObserver observer;
  private final Tally tally;
  private final AtomicReference<Thrown> firstThrown = new AtomicReference<>();
  private List<Thread> leftovers = List.of();
  private boolean wasWarm;

  private volatile long runStart = System.nanoTime();
  private volatile boolean isAbandoned;
  private volatile String skipReason;
  private volatile boolean leaksThreads;
  private volatile int timedRuns;
  private volatile long timedNanos;

  Repeater(Program program, Subject subject, StressOptions options, RunObserver observer, Tally tally) {
    this.program = program;
    this.subject = subject;
    this.options = options;
    this.observer = observer;
    this.tally = tally;
  }

  @Override
  public void run() {
    long start = System.nanoTime();
    long limit = TimeUnit.MILLISECONDS.toNanos(options.millis());
    for (int runs = 1; runs <= options.runs() && !observer.isCancelled(); runs++) {
      boolean isWarm = runs > 1 && (runs > options.runs() / 10 || System.nanoTime() - start > limit / 10);
      long nanos = runOnce();
      if (isAbandoned) return;
      Thrown thrown = firstThrown.getAndSet(null);
      if (thrown != null && thrown.what() instanceof TestSkipped) {
        skipReason = thrown.what().getMessage();
        if (runs == 1) {
          observer.keepOutput();
          return;
        }
      } else {
        count(nanos, thrown, isWarm);
        if (thrown != null && options.untilFailure()) return;
      }
      if (leaksThreads || System.nanoTime() - start >= limit) return;
    }
  }

  /** The default handler of uncaught exceptions calls this. */
  void uncaught(Thread thread, Throwable thrown) {
    firstThrown.compareAndSet(null, new Thrown(thrown, thread.getName()));
  }

  /** From now on nothing more is counted, should the run end after all. */
  void abandon() {
    isAbandoned = true;
  }

  long nanosInRun() {
    return System.nanoTime() - runStart;
  }

  /** Null if no run was skipped. */
  String skipReason() {
    return skipReason;
  }

  boolean leaksThreads() {
    return leaksThreads;
  }

  /** A thread that has failed in the run that is going on, or null. It often is why the others wait. */
  Failure pendingFailure() {
    return describe(firstThrown.get());
  }

  /** The first tenth of the runs is left out, or the JIT's warm-up would count against a sweep's first point. */
  double runsPerSecond() {
    return timedRuns == 0 ? 0 : (timedRuns * 1e9) / Math.max(1, timedNanos);
  }

  private long runOnce() {
    if (options.freshStatics()) program.reload();
    Thread.currentThread().setContextClassLoader(program.loader());
    if (options.noise()) Noise.beginRun();
    observer.runStarting();
    long start = System.nanoTime();
    runStart = start;
    try {
      subject.run(program.loader());
    } catch (Throwable e) {
      uncaught(Thread.currentThread(), e);
    }
    Thread.interrupted();
    long nanos = System.nanoTime() - start;
    settle();
    return nanos;
  }

  private void count(long nanos, Thrown thrown, boolean isWarm) {
    if (tally.runs() == 0 || (thrown != null && tally.failures() == 0)) observer.keepOutput();
    tally.add(nanos, describe(thrown));
    timedNanos = isWarm && wasWarm ? timedNanos + nanos : nanos;
    timedRuns = isWarm && wasWarm ? timedRuns + 1 : 1;
    wasWarm = isWarm;
    observer.searched(tally.runs());
  }

  private Failure describe(Thrown thrown) {
    return thrown == null ? null : Failures.of(thrown.what(), thrown.thread(), program::isProjectClass);
  }

  /** Gives the threads that this run left behind a moment to end or go idle, so that their failures count for it. */
  private void settle() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    int count = group.activeCount();
    if (count == 1) return;
    Thread[] found = new Thread[count];
    List<Thread> alive = Arrays.asList(found).subList(0, group.enumerate(found));
    long start = System.nanoTime();
    for (Thread thread : alive) {
      while (isBusy(thread) && !leftovers.contains(thread) && System.nanoTime() - start < SETTLING_NANOS) {
        Thread.yield();
      }
    }
    leftovers = alive;
    leaksThreads = count > MAX_LEFTOVER_THREADS;
  }

  private static boolean isBusy(Thread thread) {
    Thread.State state = thread.getState();
    return thread != Thread.currentThread() && (state == Thread.State.RUNNABLE || state == Thread.State.BLOCKED);
  }
}
