package dev.interleave.stress;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.interleave.api.RunObserver;
import dev.interleave.api.Subject;
import dev.interleave.loading.Program;
import dev.interleave.result.Failure;
import dev.interleave.result.Frame;
import dev.interleave.result.Outcome;
import dev.interleave.result.StressResult;
import dev.interleave.result.SweepPoint;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Repeats one test on real, parallel threads, and watches for a run that hangs. */
public final class StressRunner {

  /** @param isSpoiled threads are left that would disturb the next test */
  public record Report(Outcome outcome, StressResult stress, List<SweepPoint> sweep, boolean isSpoiled) {}

  private static final String THREADS_PROPERTY = "interleave.threads";
  private static final long POLL_MILLIS = 100;
  private static final long FIRST_DUMP_MILLIS = 300;
  private static final int STANDSTILL_POLLS = 15;
  /** A run is given at least this long, however short the test's time limit. */
  private static final long MIN_PATIENCE_MILLIS = 3000;
  /** A run that outlasts the limit counts as hung only if it is this many times slower than every earlier one. */
  private static final int HUNG_FACTOR = 10;

  private final Program program;
  private final Subject subject;
  private final StressOptions options;
  private final RunObserver observer;
  private final Tally tally = new Tally();
  private final List<String> notes = new ArrayList<>();
  private final Set<Long> otherThreads = new HashSet<>();
  private String skipReason;
  private String unfinishedReason;
  private boolean isSpoiled;

  public StressRunner(Program program, Subject subject, StressOptions options, RunObserver observer) {
    this.program = program;
    this.subject = subject;
    this.options = options;
    this.observer = observer;
  }

  public Report run() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    for (Thread thread : before) {
      if (isRunnersOrJvms(thread)) otherThreads.add(thread.getId());
    }
    long start = System.nanoTime();
    List<SweepPoint> sweep = null;
    if (options.threads().isEmpty()) repeat();
    else sweep = sweep();
    Outcome outcome = outcome(NANOSECONDS.toMillis(System.nanoTime() - start));
    return new Report(
      outcome,
      tally.runs() == 0 ? null : tally.result(options),
      tally.runs() == 0 ? null : sweep,
      isSpoiled || leftBusyThread(before)
    );
  }

  private List<SweepPoint> sweep() {
    List<SweepPoint> points = new ArrayList<>();
    for (int threads : options.threads()) {
      System.setProperty(THREADS_PROPERTY, Integer.toString(threads));
      // Tests often read the property into a constant.
      program.reload();
      int runs = tally.runs();
      int failures = tally.failures();
      Repeater repeater = repeat();
      if (tally.runs() > runs) {
        points.add(new SweepPoint(threads, tally.runs() - runs, tally.failures() - failures, repeater.runsPerSecond()));
      }
      if (isSpoiled || observer.isCancelled()) break;
    }
    return points;
  }

  private Repeater repeat() {
    Repeater repeater = new Repeater(program, subject, options, observer, tally);
    Thread.setDefaultUncaughtExceptionHandler(repeater::uncaught);
    Thread thread = new Thread(new ThreadGroup("main"), repeater, "main");
    thread.start();
    watch(thread, repeater);
    skipReason = repeater.skipReason();
    if (repeater.leaksThreads()) {
      isSpoiled = true;
      notes.add(
        "Stopped after " + tally.runs() + " runs, because each leaves threads behind. Shut down the test's pools."
      );
    }
    return repeater;
  }

  private void watch(Thread thread, Repeater repeater) {
    String lastStandstill = null;
    int stillPolls = 0;
    while (isAliveAfterPoll(thread)) {
      long millis = NANOSECONDS.toMillis(repeater.nanosInRun());
      if (millis < FIRST_DUMP_MILLIS) continue;
      if (observer.isCancelled()) {
        abandon(repeater);
        return;
      }
      ThreadDump dump = new ThreadDump(thread, otherThreads);
      String standstill = dump.standstill();
      stillPolls = standstill != null && standstill.equals(lastStandstill) ? stillPolls + 1 : 0;
      lastStandstill = standstill;
      if (!dump.cycle().isEmpty()) {
        hang(
          repeater,
          dump,
          "deadlock",
          "Deadlock: " + String.join(" and ", dump.cycle()) + " wait for each other's locks."
        );
      } else if (stillPolls >= STANDSTILL_POLLS) {
        hang(repeater, dump, "deadlock", "Every thread waits, and none is left to wake the others.");
      } else if (millis >= Math.max(options.millis(), MIN_PATIENCE_MILLIS)) {
        outlast(repeater, dump, millis);
      }
      if (isSpoiled) return;
    }
  }

  private static boolean isAliveAfterPoll(Thread thread) {
    try {
      thread.join(POLL_MILLIS);
    } catch (InterruptedException byTheTest) {
      // A test may interrupt every thread that it can find.
    }
    return thread.isAlive();
  }

  /** With no earlier run to compare with, a slow test cannot be told from one that hangs. */
  private void outlast(Repeater repeater, ThreadDump dump, long millis) {
    String message = "Run " + (tally.runs() + 1) + " had not ended after " + millis / 1000 + " s";
    if (
      repeater.pendingFailure() != null ||
      (tally.runs() > 0 && MILLISECONDS.toNanos(millis) > HUNG_FACTOR * tally.slowestNanos())
    ) {
      hang(repeater, dump, "timeout", message + ".");
      return;
    }
    abandon(repeater);
    observer.keepOutput();
    unfinishedReason = message + placeOf(dump) + ". Raise the time limit if the test needs longer.";
  }

  private String placeOf(ThreadDump dump) {
    List<Frame> stack = dump.toFailure("timeout", "", program::isProjectClass).stack();
    for (Frame frame : stack == null ? List.<Frame>of() : stack) {
      if (frame.project()) return ", and was at " + frame.file() + ":" + frame.line();
    }
    return "";
  }

  private void hang(Repeater repeater, ThreadDump dump, String kind, String message) {
    abandon(repeater);
    Failure earlier = repeater.pendingFailure();
    if (tally.failures() == 0) observer.keepOutput();
    tally.add(
      repeater.nanosInRun(),
      earlier != null ? earlier : dump.toFailure(kind, message, program::isProjectClass)
    );
    notes.add("Run " + tally.runs() + " hung, so no more runs were made.");
  }

  private void abandon(Repeater repeater) {
    repeater.abandon();
    isSpoiled = true;
  }

  private Outcome outcome(long millis) {
    Failure failure = tally.firstFailure();
    String reason =
      failure != null ? null : unfinishedReason != null ? unfinishedReason : tally.runs() == 0 ? skipReason : null;
    String verdict;
    if (failure != null) verdict = "failed";
    else if (unfinishedReason != null) verdict = "inconclusive";
    else verdict = tally.runs() > 0 ? "passed" : skipReason != null ? "skipped" : "inconclusive";
    return new Outcome(
      verdict,
      tally.runs(),
      millis,
      reason,
      notes.isEmpty() ? null : notes,
      failure,
      List.of(),
      null,
      null,
      null
    );
  }

  /** A pool that an earlier test started may work for this one, so its threads are not passed over. */
  private static boolean isRunnersOrJvms(Thread thread) {
    ThreadGroup group = thread.getThreadGroup();
    if (thread == Thread.currentThread() || group == null) return true;
    return (
      thread.getName().equals("Common-Cleaner") ||
      (group.getParent() == null && !thread.getName().startsWith("process reaper"))
    );
  }

  private static boolean leftBusyThread(Set<Thread> before) {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (!before.contains(thread) && !isRunnersOrJvms(thread) && thread.getState() == Thread.State.RUNNABLE) {
        return true;
      }
    }
    return false;
  }
}
