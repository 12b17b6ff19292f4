package dev.interleave.engine;

import java.util.List;

/**
 * How a run ended.
 *
 * @param thrown with THROWN, EXITED, SKIPPED and STOPPED; with a hang, an unread failure that may be its cause
 * @param reason with LOST and EXITED
 * @param stuck with DEADLOCK, LIVELOCK and RUNAWAY
 */
public record Ending(Type type, Thread thread, Throwable thrown, String reason, List<Stuck> stuck, List<Thread> cycle) {
  public enum Type {
    PASSED,
    THROWN,
    EXITED,
    DEADLOCK,
    LIVELOCK,
    /** It went on for far longer than any other run of the test. */
    RUNAWAY,
    SKIPPED,
    /** Time ran out, or the user cancelled. */
    STOPPED,
    /** Something happened that the engine does not control. */
    LOST,
  }

  /** A thread that had not finished. The state is as in the result; the stack is there only when tracing. */
  public record Stuck(
    Thread thread,
    String state,
    Object awaited,
    Thread heldBy,
    List<Object> holds,
    StackTraceElement[] stack
  ) {}

  static final Ending PASSED = new Ending(Type.PASSED, null, null, null, null, null);

  /** Keeps the stack, to say where the run had got to. */
  static Ending stopped() {
    return new Ending(Type.STOPPED, null, new Throwable(), null, null, null);
  }

  static Ending thrown(Thread thread, Throwable thrown) {
    return new Ending(Type.THROWN, thread, thrown, null, null, null);
  }

  static Ending lost(String reason) {
    return new Ending(Type.LOST, null, null, reason, null, null);
  }

  public boolean isFailure() {
    return type != Type.PASSED && type != Type.SKIPPED && type != Type.STOPPED && type != Type.LOST;
  }
}
