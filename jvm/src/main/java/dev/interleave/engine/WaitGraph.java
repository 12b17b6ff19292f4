package dev.interleave.engine;

import dev.interleave.engine.Strand.Status;
import dev.interleave.hooks.Natives;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.Condition;

/** Who waits for whom. */
final class WaitGraph {

  private static final long OWNER = Natives.objectFieldOffset(
    AbstractOwnableSynchronizer.class,
    "exclusiveOwnerThread"
  );

  private final Run run;

  WaitGraph(Run run) {
    this.run = run;
  }

  /** The thread that holds the lock which a thread parks on, if it is one. */
  Strand ownerOf(Object blocker) {
    if (
      !(blocker instanceof AbstractOwnableSynchronizer) ||
      !(Natives.getReference(blocker, OWNER) instanceof Thread owner)
    ) {
      return null;
    }
    return Natives.probeOf(owner) instanceof StrandProbe probe && probe.run == run ? probe.strand : null;
  }

  /** Threads that each wait for the next with no time limit, or null. */
  List<Thread> cycle() {
    int[] visitedFrom = new int[run.threads.all.size()];
    for (Strand start : run.scheduler.live) {
      Strand strand = start;
      for (; strand != null && visitedFrom[strand.id] == 0; strand = waitsFor(strand)) {
        visitedFrom[strand.id] = start.id + 1;
      }
      if (strand == null || visitedFrom[strand.id] != start.id + 1 || (strand == start && waitsFor(start) == null)) {
        continue;
      }
      List<Thread> cycle = new ArrayList<>(List.of(strand.thread));
      for (Strand next = waitsFor(strand); next != strand; next = waitsFor(next)) cycle.add(next.thread);
      return cycle;
    }
    return null;
  }

  List<Ending.Stuck> describe() {
    List<Ending.Stuck> stuck = new ArrayList<>();
    for (Strand strand : run.scheduler.live) {
      if (strand.status == Status.ENDING) continue;
      List<Object> holds = new ArrayList<>(strand.ownedLocks);
      for (Monitor monitor : strand.held) {
        if (monitor.owner == strand && holds.stream().noneMatch(lock -> lock == monitor.cell.holder)) {
          holds.add(monitor.cell.holder);
        }
      }
      Strand holder = strand.status == Status.JOINING ? null : holderFor(strand);
      StackTraceElement[] stack = run.trace == null ? new StackTraceElement[0] : strand.thread.getStackTrace();
      stuck.add(
        new Ending.Stuck(
          strand.thread,
          stateOf(strand),
          awaitedBy(strand),
          holder == null ? null : holder.thread,
          holds,
          stack
        )
      );
    }
    return stuck;
  }

  private Strand waitsFor(Strand strand) {
    return strand.deadline == Strand.NO_DEADLINE ? holderFor(strand) : null;
  }

  private Strand holderFor(Strand strand) {
    return switch (strand.status) {
      case LOCKING -> ((Monitor) strand.awaited).owner;
      case PARKED -> ownerOf(strand.awaited);
      case JOINING -> (Strand) strand.awaited;
      case INITIALIZING -> ((ClassStates.State) strand.awaited).initializer;
      default -> null;
    };
  }

  private static Object awaitedBy(Strand strand) {
    if (strand.isRunnable()) return null;
    if (strand.awaited instanceof Monitor monitor) return monitor.cell.holder;
    if (strand.awaited instanceof ClassStates.State state) return state.type;
    return strand.awaited instanceof Strand joined ? joined.thread : strand.awaited;
  }

  private String stateOf(Strand strand) {
    boolean polls = strand.isRunnable() || strand.deadline != Strand.NO_DEADLINE;
    if (polls && run.progress.isSpinning(strand)) return "spinning";
    if (strand.isRunnable()) return "running";
    return switch (strand.status) {
      case LOCKING -> "lock";
      case WAITING -> "signal";
      case SLEEPING -> "sleep";
      case JOINING -> "join";
      case INITIALIZING -> "class-init";
      default -> strand.awaited instanceof Condition ? "signal" : isLock(strand.awaited) ? "lock" : "park";
    };
  }

  private boolean isLock(Object blocker) {
    return (
      blocker != null &&
      (ownerOf(blocker) != null || blocker.getClass().getName().startsWith("java.util.concurrent.locks."))
    );
  }
}
