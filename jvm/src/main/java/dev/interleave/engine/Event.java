package dev.interleave.engine;

/** One thing that a thread did in a traced run. */
public final class Event {

  public enum Type {
    READ,
    WRITE,
    UPDATE,
    LOCK,
    UNLOCK,
    BLOCK,
    WAIT,
    WAKE,
    NOTIFY,
    PARK,
    UNPARK,
    SLEEP,
    TIMEOUT,
    INTERRUPT,
    START,
    JOIN,
    INIT,
    /** A call on state that no hook sees. */
    OUTSIDE,
    /** An exception was made. */
    THROW,
    /** Just before it would have used the target. */
    PREEMPTED,
  }

  public final Strand strand;
  public final Point point;
  /** Tells one call of the project's from the next at the same place. */
  public final int call;
  /** The object that was accessed, locked or waited for, or the thread, class or exception. */
  public final Object target;

  public Type type;
  public long offset = -1;
  public Object value;
  public Event racesWith;
  /** The place, where the point has none. */
  public StackTraceElement caller;
  /** Set on the last event of a call into java.util that has returned a value. */
  public boolean hasResult;
  public Object result;

  Event(Strand strand, Type type, Point point, Object target, Object value) {
    this.strand = strand;
    this.type = type;
    this.point = point;
    this.target = target;
    this.value = value;
    call = strand.calls;
  }

  public boolean isAccess() {
    return type == Type.READ || type == Type.WRITE || type == Type.UPDATE;
  }
}
