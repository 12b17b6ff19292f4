package dev.interleave.engine;

import dev.interleave.instrument.Zone;
import java.util.ArrayList;
import java.util.List;

/** A thread, as the engine knows it during one run. */
public final class Strand {

  enum Status {
    NEW,
    RUNNABLE,
    LOCKING,
    WAITING,
    PARKED,
    SLEEPING,
    JOINING,
    INITIALIZING,
    /** The test's own thread, which has returned and waits for the others to settle. */
    ENDING,
    FINISHED,
  }

  static final long NO_DEADLINE = Long.MAX_VALUE;

  /** In the order of creation; the test's own thread is 0. */
  public final int id;
  public final Thread thread;

  final StrandProbe probe;
  final VectorClock clock = new VectorClock();
  /** Once for each time that it was entered. */
  final List<Monitor> held = new ArrayList<>();

  /** The locks of java.util.concurrent that it holds; kept only when tracing. */
  final List<Object> ownedLocks = new ArrayList<>(0);

  /** In the order of starting; see {@link StrandSet}. */
  int position;
  /** The threads that are waiting for its end. */
  final List<Strand> joiners = new ArrayList<>(0);

  Status status = Status.NEW;
  long deadline = NO_DEADLINE;
  /** The monitor, strand or class that the status refers to. */
  Object awaited;
  boolean timedOut;
  boolean wasNotified;
  boolean hasPermit;
  /** Stands for the thread's own flag while it is not running, since that would end its real wait for the baton. */
  boolean interrupted;
  /** Before or during its present task. */
  boolean isTaskInterrupted;
  boolean isStopped;
  boolean mustAbort;
  int aborts;

  Point pendingPoint;
  Cell pendingCell;
  char pendingType;

  int quietDepth;
  int handleSite;
  boolean readsOptimistically;
  /** Whether this call into java.util.concurrent has had a switch point already. */
  boolean isInsideOperation;
  /** The first access of this call into java.util.concurrent. */
  Point operationEntry;
  int calls;
  int hashesInCall;

  int idleGeneration = -1;
  int idleRounds;
  /** Calls and readings of the clock since the last round of a watched loop. */
  int sinceLoop;
  /** Of volatile locations that it had read already, since it last wrote. */
  int repeatedReads;

  boolean isLaunched;
  volatile boolean hasBaton;
  volatile boolean isParked;
  Object realWait;

  Strand(Run run, int id, Thread thread) {
    this.id = id;
    this.thread = thread;
    probe = new StrandProbe(run, this);
    clock.tick(id);
  }

  public boolean isRunnable() {
    return switch (status) {
      case RUNNABLE -> true;
      case LOCKING -> ((Monitor) awaited).owner == null;
      default -> false;
    };
  }

  /** Whether its wait may end without a cause: by a timeout, or spuriously. */
  public boolean canWakeEarly() {
    if (status == Status.WAITING) return ((Monitor) awaited).owner == null;
    return status == Status.PARKED || (deadline != NO_DEADLINE && status != Status.LOCKING);
  }

  /** What the thread is about to use, or null. */
  public Cell pendingCell() {
    return pendingCell;
  }

  /** Whether the order of the two threads' next actions matters. */
  public boolean conflictsWith(Strand other) {
    if (pendingCell == null || other.pendingCell == null || pendingCell.holder != other.pendingCell.holder) {
      return false;
    }
    return pendingCell == other.pendingCell || pendingPoint.site.zone() == Zone.CONCURRENT;
  }

  /** The primitive value that the thread is about to read or overwrite, or 0. */
  public long pendingValue() {
    boolean isPrimitive = pendingCell != null && pendingCell.offset >= 0 && pendingType != 'L';
    return isPrimitive ? Values.bits(pendingCell.holder, pendingCell.offset, pendingType) : 0;
  }

  void dieIfStopped() {
    if (!isStopped) return;
    isStopped = false;
    throw new ThreadDeath();
  }

  void leaveOperation() {
    isInsideOperation = false;
    operationEntry = null;
  }

  int now() {
    return clock.get(id);
  }

  void release(VectorClock into) {
    into.join(clock);
    clock.tick(id);
  }
}
