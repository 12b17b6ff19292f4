package dev.interleave.hooks;

/** Receives what one controlled thread is about to do. {@link Hooks} says when each method is called. */
public abstract class Probe {

  /** Keeps the hooks away from threads while the JVM starts and has none. */
  private static StaticState statics;

  /** False while the engine itself runs on this thread, and before and after the thread's part in a run. */
  public boolean listening;

  /** The project's innermost call that has not returned, or 0. */
  public int callSite;

  /** The real thread that this one runs on, which may be itself. */
  public Thread carrier;

  protected Probe() {}

  /** Initialises the project's classes, on controlled threads and others. */
  public interface StaticState {
    void ensureInitialized(Probe caller, int site);
    void ensureInitialized(Probe caller, Class<?> type);
    void cannotBeReset();
  }

  public static void install(StaticState state) {
    statics = state;
  }

  static StaticState statics() {
    return statics;
  }

  /** The calling thread's probe, or null if its actions are nobody's concern just now. */
  public static Probe current() {
    if (statics == null) return null;
    Probe probe = Natives.probeOf(Thread.currentThread());
    return probe != null && probe.listening ? probe : null;
  }

  static Probe of(Thread thread) {
    return statics == null ? null : Natives.probeOf(thread);
  }

  public abstract void field(Object holder, int site);

  public abstract void element(Object array, int index, int site);

  public abstract void memory(Object holder, long offset, int site);

  public abstract void viaHandle(int site);

  public abstract void fence(boolean acquires, boolean releases);

  public abstract void changed();

  public abstract void hashing(Object object);

  public abstract void optimisticRead(boolean begins);

  public abstract void call(int site);

  /** The JDK has called into the project, with none of its code on the stack. */
  public abstract void taskBegins();

  public abstract void outsideCall();

  public abstract void libraryCall();

  public abstract void returned(Object value);

  public abstract boolean isTracing();

  public abstract void loop(int site);

  public abstract void yieldHint(int site);

  public abstract void quiet(boolean begins);

  public abstract void lock(Object monitor, int site);

  public abstract void unlocked(int site);

  public abstract boolean await(Object monitor, long nanos) throws InterruptedException;

  public abstract boolean signal(Object monitor, boolean all);

  public abstract void lockOwner(Object lock, Thread owner);

  /** With the most threads that the call wakes: 0 for an await. */
  public abstract void conditionUsed(Object condition, int wakes);

  public abstract boolean wakesSpuriously();

  public abstract void park(boolean absolute, long time);

  public abstract void unpark(Probe target);

  public abstract void wokenFromOutside();

  public abstract void sleep(long nanos) throws InterruptedException;

  public abstract void created(Thread thread);

  public abstract boolean start(Thread thread);

  public abstract boolean join(Probe target, long nanos) throws InterruptedException;

  public abstract boolean interrupt(Probe target);

  public abstract void stop(Probe target);

  public abstract void suspend();

  public abstract boolean isInterrupted(Probe target);

  public abstract Thread.State stateOf(Probe target);

  public abstract long stableId();

  public abstract boolean uncaught(Throwable failure);

  public abstract void exiting();

  public abstract void exited();

  public abstract long nanoTime(boolean byProgram);

  public abstract long epochNanos(boolean byProgram);

  public abstract long randomBits();

  public abstract void throwing(Throwable failure);

  public abstract void failureStored(Throwable failure);

  public abstract void failureRead(Throwable failure);

  public abstract void collectingGarbage();

  public abstract void exitProcess(int status);
}
