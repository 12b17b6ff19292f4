package dev.interleave.engine;

/** What is remembered about one location in memory. */
public final class Cell {

  /** Offsets for the state that the JVM keeps about an object. */
  static final long MONITOR = -1;
  static final long PERMIT = -2;
  static final long INTERRUPT = -3;
  static final long LIVENESS = -4;
  /** One cell for all that lies outside the watched memory. */
  static final long OUTSIDE = -5;

  /** One thread's latest access. */
  static final class Access {

    Strand strand;
    int time;
    Point point;
    Point operationEntry;
    boolean isOptimistic;
    /** Only when tracing. */
    Event event;
    Access next;
  }

  final Object holder;
  final long offset;
  final int hash;
  Cell next;

  Access lastWrite;
  /** Since the last write, one for each thread. */
  Access reads;
  /** One of the reads: a thread that reads again need not search them. */
  Access latestRead;
  VectorClock released;
  Monitor monitor;
  /** Whether two accesses have conflicted with nothing to order them. */
  boolean isContended;

  Cell(Object holder, long offset, int hash) {
    this.holder = holder;
    this.offset = offset;
    this.hash = hash;
  }

  public boolean isContended() {
    return isContended;
  }

  VectorClock released() {
    if (released == null) released = new VectorClock();
    return released;
  }
}
