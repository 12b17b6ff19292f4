package dev.interleave.stress;

import dev.interleave.result.Failure;
import dev.interleave.result.Failures;
import dev.interleave.result.Frame;
import dev.interleave.result.StuckThread;
import java.lang.management.LockInfo;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** What the test's platform threads are doing at one moment. */
final class ThreadDump {

  private static final int MAX_THREADS_SHOWN = 200;
  private static final Set<String> WAITS_FOR_WORK = Set.of(
    "java.util.concurrent.ThreadPoolExecutor.getTask",
    "java.util.concurrent.ForkJoinPool.awaitWork"
  );

  private final Map<Long, ThreadInfo> threads = new LinkedHashMap<>();
  private final Map<Long, String> threadNames = new HashMap<>();
  private final Map<Integer, String> lockNames = new HashMap<>();
  private final Map<String, Integer> timesUsed = new HashMap<>();

  /** @param ignored the ids of threads that are not the test's */
  ThreadDump(Thread testThread, Set<Long> ignored) {
    ThreadInfo[] all = ManagementFactory.getThreadMXBean().dumpAllThreads(true, true);
    Arrays.sort(all, Comparator.comparing(thread -> thread.getThreadId() != testThread.getId()));
    for (ThreadInfo thread : all) {
      if (ignored.contains(thread.getThreadId()) || isIdleWorker(thread)) continue;
      threads.put(thread.getThreadId(), thread);
      int use = timesUsed.merge("thread " + thread.getThreadName(), 1, Integer::sum);
      threadNames.put(thread.getThreadId(), thread.getThreadName() + (use > 1 ? " (" + use + ")" : ""));
    }
  }

  /** Threads that each wait, with no timeout, for a lock that the next one holds. Empty if there are none. */
  List<String> cycle() {
    for (ThreadInfo start : threads.values()) {
      List<String> path = new ArrayList<>();
      for (ThreadInfo at = start; at != null && waitsForLock(at) && path.size() < threads.size(); ) {
        path.add(threadNames.get(at.getThreadId()));
        at = threads.get(at.getLockOwnerId());
        if (at == start) return path;
      }
    }
    return List.of();
  }

  /** Changes whenever a thread wakes. Null unless every thread waits with no timeout. */
  String standstill() {
    StringBuilder counts = new StringBuilder();
    for (ThreadInfo thread : threads.values()) {
      Thread.State state = thread.getThreadState();
      if (state != Thread.State.WAITING && state != Thread.State.BLOCKED) return null;
      counts
        .append(thread.getThreadId())
        .append(':')
        .append(thread.getWaitedCount() + thread.getBlockedCount())
        .append(' ');
    }
    return counts.toString();
  }

  Failure toFailure(String kind, String message, Predicate<String> isProjectClass) {
    List<String> cycle = cycle();
    List<StuckThread> stuck = new ArrayList<>();
    for (ThreadInfo thread : threads.values()) {
      String name = threadNames.get(thread.getThreadId());
      if (stuck.size() >= MAX_THREADS_SHOWN && !cycle.contains(name)) continue;
      List<Frame> stack = Failures.frames(thread.getStackTrace(), isProjectClass);
      String state = stateOf(thread);
      String owner = state.equals("lock") ? threadNames.get(thread.getLockOwnerId()) : null;
      stuck.add(
        new StuckThread(
          name,
          state,
          state.equals("join") ? joined(thread) : nameOf(thread.getLockInfo()),
          owner,
          heldBy(thread),
          stack
        )
      );
    }
    StuckThread first = stuck
      .stream()
      .filter(each -> cycle.isEmpty() || each.thread().equals(cycle.get(0)))
      .findFirst()
      .orElse(null);
    return new Failure(
      kind,
      message,
      first == null ? null : first.thread(),
      null,
      null,
      null,
      first == null ? null : first.stack(),
      null,
      List.of(),
      null,
      stuck,
      cycle.isEmpty() ? null : cycle
    );
  }

  /** A pool's thread with no task, not even one that is due later. It neither waits for the test nor will wake it. */
  private static boolean isIdleWorker(ThreadInfo thread) {
    if (thread.getThreadState() == Thread.State.RUNNABLE || thread.getThreadState() == Thread.State.BLOCKED) {
      return false;
    }
    for (StackTraceElement frame : thread.getStackTrace()) {
      boolean isScheduled = frame.getClassName().endsWith("$DelayedWorkQueue");
      if (isScheduled && thread.getThreadState() == Thread.State.TIMED_WAITING) return false;
      if (WAITS_FOR_WORK.contains(frame.getClassName() + "." + frame.getMethodName())) return true;
    }
    return false;
  }

  private static boolean waitsForLock(ThreadInfo thread) {
    return thread.getThreadState() != Thread.State.TIMED_WAITING && stateOf(thread).equals("lock");
  }

  private static String stateOf(ThreadInfo thread) {
    if (thread.getThreadState() == Thread.State.BLOCKED) return "lock";
    if (thread.getThreadState() == Thread.State.RUNNABLE) return "running";
    boolean isInWait = false;
    for (StackTraceElement frame : thread.getStackTrace()) {
      if (!frame.getClassName().startsWith("java.") && !frame.getClassName().startsWith("jdk.")) break;
      String call = frame.getClassName() + "." + frame.getMethodName();
      if (call.equals("java.lang.Thread.join")) return "join";
      if (call.equals("java.lang.Thread.sleep")) return "sleep";
      isInWait |= call.equals("java.lang.Object.wait") || call.contains("$ConditionObject.await");
    }
    boolean isOwnedLock =
      thread.getLockOwnerId() >= 0 && !thread.getStackTrace()[0].getClassName().equals("java.lang.Object");
    return isOwnedLock ? "lock" : isInWait ? "signal" : "park";
  }

  /** {@code join} waits on the other thread's object, of which a dump has only the identity hash. */
  private String joined(ThreadInfo thread) {
    LockInfo lock = thread.getLockInfo();
    for (Thread candidate : Thread.getAllStackTraces().keySet()) {
      if (lock != null && System.identityHashCode(candidate) == lock.getIdentityHashCode()) {
        return threadNames.get(candidate.getId());
      }
    }
    return null;
  }

  private List<String> heldBy(ThreadInfo thread) {
    List<LockInfo> locks = new ArrayList<>(List.of(thread.getLockedMonitors()));
    locks.addAll(List.of(thread.getLockedSynchronizers()));
    return locks
      .stream()
      .filter(lock -> !lock.getClassName().endsWith("ThreadPoolExecutor$Worker"))
      .map(this::nameOf)
      .distinct()
      .toList();
  }

  /** As in the explorer's steps: {@code Account#2}. A synchronizer goes by the name of the class that users know. */
  private String nameOf(LockInfo lock) {
    if (lock == null) return null;
    return lockNames.computeIfAbsent(lock.getIdentityHashCode(), hash -> {
      String type = lock.getClassName().replaceFirst("\\$\\w*Sync$", "").replaceFirst(".*[.$](?=\\D)", "");
      return type + "#" + timesUsed.merge(type, 1, Integer::sum);
    });
  }
}
