package dev.interleave.engine;

import dev.interleave.api.Subject;
import dev.interleave.api.TestSkipped;
import dev.interleave.engine.Strand.Status;
import dev.interleave.hooks.Natives;
import dev.interleave.hooks.Probe;
import java.util.ArrayList;
import java.util.List;

/** One execution of a test under one strategy. It holds the engine's parts together and decides how the run ends. */
public final class Run {

  /**
   * @param patience multiplies how long busy threads may run before time is pushed on, or they count as a livelock
   * @param workLimit rounds of loops after which the run counts as endless, or 0
   */
  public record Settings(int seed, long epochMillis, int patience, boolean eager, long workLimit, boolean traces) {}

  /** A heartbeat can keep time moving for ever while other threads are deadlocked. */
  private static final int TIME_SKIPS_PER_CYCLE_CHECK = 2_000;
  /** In rounds of a loop; skipping time takes a switch or two. */
  private static final int WORK_PER_TIME_SKIP = 20;

  public final Settings settings;
  public final Trace trace;
  public final RaceLog races = new RaceLog();

  final Points points;
  final Carriers carriers;
  final Scheduler scheduler;
  final Cells cells = new Cells(this);
  final Memory memory = new Memory(this);
  final Monitors monitors = new Monitors(this);
  final Threads threads = new Threads(this);
  final VirtualTime time = new VirtualTime(this);
  final Progress progress = new Progress(this);
  final Drain drain = new Drain(this);
  final WaitGraph waits = new WaitGraph(this);
  final UnreadFailures unread = new UnreadFailures();

  ClassLoader loader;
  Strand main;
  /** False while the test's thread is alone, when nothing needs watching. */
  boolean isConcurrent;
  boolean hasTestReturned;
  boolean leaksThreads;
  boolean collectedGarbage;
  boolean conflictedOnLibraryStatic;
  volatile boolean wasWokenFromOutside;
  volatile boolean stopRequested;
  /** Real time spent on loading, linking and other one-time work. */
  volatile long quietNanos;
  /** When the present spell of such work began, or 0. */
  volatile long quietSince;

  private volatile boolean hasBegun;
  private Ending ending;
  private int timeSkips;

  /** Without carriers, each thread of the program is a real one. */
  public Run(Settings settings, Strategy strategy, Points points, Carriers carriers) {
    this.carriers = carriers;
    this.settings = settings;
    this.points = points;
    scheduler = new Scheduler(this, strategy);
    trace = settings.traces() ? new Trace(this) : null;
  }

  /** Runs the test on the calling thread, and returns when all the threads that it started are gone. */
  public Ending execute(Subject subject, ClassLoader classLoader, JdkState jdk) {
    loader = classLoader;
    jdk.beforeRun(settings.seed(), loader);
    main = threads.adopt(Thread.currentThread());
    main.isLaunched = true;
    scheduler.admit(main);
    scheduler.current = main;
    hasBegun = true;

    Throwable thrown = null;
    main.probe.listening = true;
    try {
      subject.run(loader);
    } catch (Throwable failure) {
      thrown = failure;
    }
    main.probe.listening = false;

    if (trace != null) trace.settle();
    if (thrown instanceof TestSkipped) end(new Ending(Ending.Type.SKIPPED, main.thread, thrown, null, null, null));
    else if (thrown != null) fail(main, thrown);
    hasTestReturned = true;
    scheduler.block(main, Status.ENDING, null, Strand.NO_DEADLINE);
    main.status = Status.FINISHED;
    Natives.attach(main.thread, null);
    quietSince = 0;
    cells.clear();
    jdk.afterRun(threads.all);
    return ending;
  }

  /** From any thread. The run ends at its next loop or wait. */
  public void requestStop() {
    stopRequested = true;
  }

  public boolean hasBegun() {
    return hasBegun;
  }

  /** The thread that has the baton; null if none can be given it. */
  public Thread runningThread() {
    Strand current = scheduler.current;
    return current == null ? null : current.thread;
  }

  /** The real thread behind one of the program's, which has its stack and its state. */
  public static Thread carrierOf(Thread thread) {
    // Read once: the watchdog asks while the run may be ending.
    Probe probe = Natives.probeOf(thread);
    return probe == null ? thread : probe.carrier;
  }

  public boolean usedCarriers() {
    return carriers != null;
  }

  public Recording recording() {
    return scheduler.recording;
  }

  public List<Thread> startedThreads() {
    List<Thread> started = new ArrayList<>();
    for (Strand strand : threads.all) if (strand.status != Status.NEW) started.add(strand.thread);
    return started;
  }

  public boolean startedAnyThread() {
    return threads.started > 0;
  }

  public long work() {
    return progress.work;
  }

  public long quietNanos() {
    long since = quietSince;
    return quietNanos + (since == 0 ? 0 : System.nanoTime() - since);
  }

  public boolean leaksThreads() {
    return leaksThreads;
  }

  /** Whether a more patient run might have ended otherwise. */
  public boolean mayHaveHurried() {
    return time.mayHaveHurried;
  }

  public boolean skippedTime() {
    return timeSkips > 0 || time.mayHaveHurried;
  }

  public boolean collectedGarbage() {
    return collectedGarbage;
  }

  public boolean conflictedOnLibraryStatic() {
    return conflictedOnLibraryStatic;
  }

  public boolean wasWokenFromOutside() {
    return wasWokenFromOutside;
  }

  public static boolean isControlled(Thread thread) {
    return Natives.probeOf(thread) != null;
  }

  boolean isOver() {
    return ending != null;
  }

  boolean watches(Strand strand) {
    return isConcurrent && strand.quietDepth == 0 && ending == null;
  }

  /** The first ending counts; what threads throw as they unwind does not. */
  void end(Ending how) {
    if (ending != null) return;
    ending = how;
    scheduler.recording.endTurn(scheduler.current, null, 0, false);
  }

  /** A test that fails while threads are deadlocked has most likely timed out on them. */
  void fail(Strand strand, Throwable thrown) {
    if (isOver()) return;
    Ending earlier = unread.firstAssertion();
    if (waits.cycle() != null) endStuck(Ending.Type.DEADLOCK);
    else end(earlier != null && strand == main ? earlier : Ending.thrown(strand.thread, thrown));
  }

  /** The test has returned and its other threads are idle. */
  void conclude() {
    Ending lost = unread.firstAssertion();
    if (lost == null && waits.cycle() != null) endStuck(Ending.Type.DEADLOCK);
    else end(lost != null ? lost : Ending.PASSED);
  }

  void endStuck(Ending.Type type) {
    List<Thread> cycle = waits.cycle();
    Ending cause = cycle == null ? unread.firstAssertion() : null;
    end(
      cause != null
        ? cause
        : new Ending(cycle == null ? type : Ending.Type.DEADLOCK, null, unread.first(), null, waits.describe(), cycle)
    );
  }

  void nobodyCanRun() {
    if (hasTestReturned) {
      conclude();
    } else if (++timeSkips % TIME_SKIPS_PER_CYCLE_CHECK == 0 && waits.cycle() != null) {
      endStuck(Ending.Type.DEADLOCK);
    } else {
      progress.work += WORK_PER_TIME_SKIP;
      if (progress.addWork() && !time.skipToNextDeadline()) endStuck(Ending.Type.DEADLOCK);
    }
  }

  void record(Strand strand, Event.Type type, Point point, Object target) {
    record(strand, type, point, target, null);
  }

  void record(Strand strand, Event.Type type, Point point, Object target, Object value) {
    if (trace != null) trace.add(strand, type, point, target, value);
  }
}
