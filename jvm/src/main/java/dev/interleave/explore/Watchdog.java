package dev.interleave.explore;

import dev.interleave.engine.Run;
import dev.interleave.result.Outcome;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;

/** Watches a job from outside in real time, and gives it up, with the reason, when a thread is out of the engine's reach. */
final class Watchdog {

  private static final long POLL_MILLIS = 100;
  private static final int POLLS_UNTIL_STUCK = 20;
  private static final long NANOS_TO_OBEY_STOP = 1_500_000_000L;
  private static final long MAX_NANOS_TO_OBEY_STOP = 8_000_000_000L;

  private final Executor executor;
  private Run watched;
  private long workSeen;
  private StackTraceElement[] stackSeen;
  private int pollsUnchanged;
  private Thread lateThread;
  private long usedWhenLate;

  private Watchdog(Executor executor) {
    this.executor = executor;
  }

  static Outcome supervise(Job job, Executor executor) {
    FutureTask<Outcome> task = new FutureTask<>(job::perform);
    Thread thread = new Thread(task, "main");
    // The test's threads inherit this.
    thread.setDaemon(false);
    thread.start();
    Watchdog watchdog = new Watchdog(executor);
    try {
      for (thread.join(POLL_MILLIS); thread.isAlive(); thread.join(POLL_MILLIS)) {
        String problem = watchdog.check();
        if (problem == null) continue;
        executor.isAbandoned = true;
        executor.stage.isSpoiled = true;
        return job.abandon(problem);
      }
      return task.get();
    } catch (InterruptedException | ExecutionException cause) {
      executor.stage.isSpoiled = true;
      if (cause.getCause() instanceof Error error) throw error;
      throw new IllegalStateException("The explorer failed", cause.getCause());
    }
  }

  private String check() {
    Executor.Running running = executor.running;
    if (running == null || !running.run().hasBegun()) return null;
    Run run = running.run();
    if (executor.observer.isCancelled()) run.requestStop();
    if (executor.options.debugging()) return null;
    if (running.isOverdueBy(0)) run.requestStop();
    boolean hasMoved = run != watched || run.work() != workSeen;
    watched = run;
    workSeen = run.work();
    Thread role = run.runningThread();
    if (role == null) return "The test's threads could not be stopped at the end of a run." + Findings.USE_STRESS;
    Thread thread = Run.carrierOf(role);
    StackTraceElement[] stack = hasMoved ? null : thread.getStackTrace();
    pollsUnchanged = stack != null && Arrays.equals(stack, stackSeen) ? pollsUnchanged + 1 : 0;
    stackSeen = stack;

    boolean isOverdue = running.isOverdueBy(0) && hasHadItsChance(running, thread);
    if (pollsUnchanged < POLLS_UNTIL_STUCK && !isOverdue) return null;
    if (stack == null) stack = thread.getStackTrace();
    String blocked = blockedOn(thread, stack);
    if (blocked == null && !isOverdue) return null;
    String what =
      blocked != null
        ? "is blocked " + blocked + ", which the scheduler cannot control"
        : "did not come back from code that the scheduler cannot interrupt";
    return (
      "Thread " +
      role.getName() +
      " " +
      what +
      placeIn(stack, executor.stage.program::isProjectClass) +
      "." +
      Findings.USE_STRESS
    );
  }

  /** Counts processor time, since on a busy machine a thread may be slow to notice the stop through no fault of its own. */
  private boolean hasHadItsChance(Executor.Running running, Thread thread) {
    if (!running.isOverdueBy(NANOS_TO_OBEY_STOP / 4)) return false;
    long used = ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId());
    if (thread != lateThread) usedWhenLate = used;
    lateThread = thread;
    return used - usedWhenLate > NANOS_TO_OBEY_STOP || running.isOverdueBy(MAX_NANOS_TO_OBEY_STOP);
  }

  private static String blockedOn(Thread thread, StackTraceElement[] stack) {
    if (stack.length == 0) return null;
    String top = stack[0].getClassName();
    if (stack[0].isNativeMethod() && top.matches("(sun\\.nio\\.ch|java\\.net)\\..*") && !top.contains("File")) {
      return "on a socket or pipe";
    }
    if (stack[0].isNativeMethod() && top.equals("java.io.FileInputStream")) return "on input";
    return thread.getState() == Thread.State.RUNNABLE
      ? null
      : "on a lock, thread or process outside the test's own code";
  }

  static String placeIn(StackTraceElement[] stack, Predicate<String> isProjectClass) {
    for (StackTraceElement frame : stack) {
      if (isProjectClass.test(frame.getClassName())) {
        return " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")";
      }
    }
    return "";
  }
}
