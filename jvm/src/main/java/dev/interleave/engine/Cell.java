package dev.interleave.engine;

import java.util.IdentityHashMap;
import java.util.Map;

/** What is remembered about one location in memory. */
public final class Cell {

  /** Offsets for the state that the JVM keeps about an object. */
  static final long MONITOR = -1;
  static final long PERMIT = -2;
  static final long INTERRUPT = -3;
  static final long LIVENESS = -4;
  /** One cell for all that lies outside the watched memory. */
  static final long OUTSIDE = -5;

  private static final int MAX_READS_SEARCHED = 12;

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
  /** The same, once they are too many to search; else null. */
  private Map<Strand, Access> readsByThread;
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

  /** The thread's entry among the reads, which is added if it has none. */
  Access readBy(Strand strand) {
    Access own = readsByThread == null ? searchReads(strand) : readsByThread.get(strand);
    if (own != null) return own;
    own = new Access();
    own.strand = strand;
    own.next = reads;
    reads = own;
    if (readsByThread != null) readsByThread.put(strand, own);
    return own;
  }

  /** The entry for a write, which takes the place of the reads. */
  Access write() {
    reads = null;
    readsByThread = null;
    if (lastWrite == null) lastWrite = new Access();
    return lastWrite;
  }

  private Access searchReads(Strand strand) {
    int searched = 0;
    for (Access read = reads; read != null; read = read.next, searched++) if (read.strand == strand) return read;
    if (searched < MAX_READS_SEARCHED) return null;
    readsByThread = new IdentityHashMap<>();
    for (Access read = reads; read != null; read = read.next) readsByThread.put(read.strand, read);
    return null;
  }

  VectorClock released() {
    if (released == null) released = new VectorClock();
    return released;
  }
}
