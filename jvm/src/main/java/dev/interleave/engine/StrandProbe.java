package dev.interleave.engine;

import dev.interleave.engine.Points.BuiltIn;
import dev.interleave.hooks.Probe;
import dev.interleave.instrument.Site;
import dev.interleave.instrument.Zone;
import java.lang.reflect.Array;

/** Passes one thread's hooks to the engine's parts, with the hooks turned off meanwhile: the engine uses the JDK too. */
final class StrandProbe extends Probe {

  /** Far from the ids of real threads. */
  private static final long FIRST_ID = 1_000_000;
  /** Shorter quiet spells are mostly printing, which is the test's own work. */
  private static final long SHORTEST_SETUP_NANOS = 200_000;

  final Run run;
  final Strand strand;

  private long randomDraws;

  StrandProbe(Run run, Strand strand) {
    this.run = run;
    this.strand = strand;
    carrier = strand.thread;
  }

  @Override
  public void field(Object holder, int site) {
    if (ignoresMemory()) return;
    enter();
    try {
      Point point = run.points.of(site, callSite);
      if ((holder == null && !point.site.isStatic()) || !point.variable.resolve(run.loader, holder)) return;
      run.memory.access(
        strand,
        holder == null ? point.variable.declaringClass : holder,
        point.variable.offset,
        point,
        point.site.type()
      );
    } finally {
      listening = true;
    }
  }

  @Override
  public void element(Object array, int index, int site) {
    if (ignoresMemory() || array == null || index < 0 || index >= Array.getLength(array)) return;
    enter();
    try {
      ArrayLayout layout = ArrayLayout.of(array);
      run.memory.access(strand, array, layout.offsetOf(index), run.points.of(site, callSite), layout.type());
    } finally {
      listening = true;
    }
  }

  @Override
  public void memory(Object holder, long offset, int site) {
    if (strand.quietDepth > 0) return;
    int handleSite = strand.handleSite;
    strand.handleSite = 0;
    if (ignoresMemory() || holder == null) return;
    enter();
    try {
      Site own = run.points.of(site).site;
      if (own.zone() == Zone.HANDLE && handleSite == 0) return;
      run.memory.access(
        strand,
        holder,
        offset,
        run.points.of(own.zone() == Zone.HANDLE ? handleSite : site, callSite),
        own.type()
      );
    } finally {
      listening = true;
    }
  }

  @Override
  public void viaHandle(int site) {
    if (strand.quietDepth == 0) strand.handleSite = site;
  }

  @Override
  public void fence(boolean acquires, boolean releases) {
    enter();
    try {
      run.memory.fence(strand, acquires, releases);
    } finally {
      listening = true;
    }
  }

  @Override
  public void changed() {
    run.progress.changed();
  }

  @Override
  public void hashing(Object object) {
    if (object instanceof String || object instanceof Number) return;
    enter();
    try {
      IdentityHashes.of(object, strand, run.settings.seed());
    } finally {
      listening = true;
    }
  }

  @Override
  public void optimisticRead(boolean begins) {
    strand.readsOptimistically = begins;
  }

  @Override
  public void call(int site) {
    callSite = site;
    strand.calls++;
    strand.hashesInCall = 0;
    strand.leaveOperation();
    boolean isInUnseenLoop = Progress.suggestsUnseenLoop(strand);
    if (!isInUnseenLoop && !run.progress.isWatchingWrites()) return;
    enter();
    try {
      if (run.points.of(site).site.kind() == Site.Kind.OPAQUE_CALL) run.progress.changed();
      if (isInUnseenLoop) run.progress.unseenLoop(strand, false);
    } finally {
      listening = true;
    }
  }

  @Override
  public void taskBegins() {
    strand.isTaskInterrupted = Baton.isInterrupted(strand.thread);
  }

  @Override
  public void outsideCall() {
    if (!run.watches(strand)) return;
    enter();
    try {
      Point point = run.points.of(BuiltIn.OUTSIDE, callSite);
      run.memory.synchronize(strand, run.main.thread, Cell.OUTSIDE, point, false, true);
      run.record(strand, Event.Type.OUTSIDE, point, run);
      strand.leaveOperation();
    } finally {
      listening = true;
    }
  }

  @Override
  public void libraryCall() {
    strand.leaveOperation();
  }

  @Override
  public void returned(Object value) {
    enter();
    try {
      run.trace.returned(strand, run.points.of(callSite), value);
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean isTracing() {
    return run.trace != null && strand.quietDepth == 0;
  }

  @Override
  public void loop(int site) {
    if (strand.quietDepth > 0) return;
    enter();
    try {
      if (run.isOver()) run.drain.loop(strand, run.points.of(site));
      else run.progress.loop(strand, run.points.of(site));
    } finally {
      listening = true;
    }
  }

  @Override
  public void yieldHint(int site) {
    enter();
    try {
      if (!run.isOver()) run.progress.yieldHint(strand, run.points.of(site, callSite));
    } finally {
      listening = true;
    }
  }

  @Override
  public void quiet(boolean begins) {
    if (begins && strand.quietDepth++ == 0) {
      run.quietSince = System.nanoTime();
      run.progress.changed();
    } else if (!begins && --strand.quietDepth == 0 && run.quietSince != 0) {
      long nanos = System.nanoTime() - run.quietSince;
      run.quietSince = 0;
      if (nanos > SHORTEST_SETUP_NANOS) run.quietNanos += nanos;
    }
  }

  @Override
  public void lock(Object monitor, int site) {
    enter();
    try {
      run.monitors.lock(strand, monitor, run.points.of(site, callSite));
    } finally {
      listening = true;
    }
  }

  @Override
  public void unlocked(int site) {
    enter();
    try {
      run.monitors.unlock(strand, run.trace == null ? null : run.points.of(site, callSite));
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean await(Object monitor, long nanos) throws InterruptedException {
    enter();
    try {
      return run.monitors.await(strand, monitor, nanos, here());
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean signal(Object monitor, boolean all) {
    enter();
    try {
      return run.monitors.signal(strand, monitor, all, here());
    } finally {
      listening = true;
    }
  }

  @Override
  public void lockOwner(Object lock, Thread owner) {
    enter();
    try {
      strand.ownedLocks.remove(lock);
      if (owner != null && lock.getClass().getName().startsWith("java.util.concurrent.locks.")) {
        strand.ownedLocks.add(lock);
      }
      if (owner != null) run.trace.lockTaken(strand);
      run.record(strand, owner == null ? Event.Type.UNLOCK : Event.Type.LOCK, here(), lock);
    } finally {
      listening = true;
    }
  }

  @Override
  public void conditionUsed(Object condition, int wakes) {
    enter();
    try {
      run.trace.conditionUsed(strand, here(), condition, wakes);
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean wakesSpuriously() {
    if (!run.settings.eager() || !run.watches(strand)) return false;
    enter();
    try {
      return run.scheduler.chooseSpuriousWake();
    } finally {
      listening = true;
    }
  }

  @Override
  public void park(boolean absolute, long time) {
    enter();
    try {
      run.threads.park(strand, absolute, time);
    } finally {
      listening = true;
    }
  }

  @Override
  public void unpark(Probe target) {
    enter();
    try {
      run.threads.unpark(strand, strandOf(target));
    } finally {
      listening = true;
    }
  }

  @Override
  public void wokenFromOutside() {
    if (strand.status != Strand.Status.FINISHED) run.wasWokenFromOutside = true;
  }

  @Override
  public void sleep(long nanos) throws InterruptedException {
    enter();
    try {
      run.threads.sleep(strand, nanos);
    } finally {
      listening = true;
    }
  }

  @Override
  public void created(Thread thread) {
    enter();
    try {
      run.threads.adopt(thread);
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean start(Thread thread) {
    enter();
    try {
      return run.threads.start(strand, thread);
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean join(Probe target, long nanos) throws InterruptedException {
    enter();
    try {
      return run.threads.join(strand, strandOf(target), nanos);
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean interrupt(Probe target) {
    enter();
    try {
      return run.threads.interrupt(strand, strandOf(target));
    } finally {
      listening = true;
    }
  }

  @Override
  public void stop(Probe target) {
    enter();
    try {
      run.threads.stop(strandOf(target));
    } finally {
      listening = true;
    }
  }

  @Override
  public void suspend() {
    enter();
    try {
      run.end(
        Ending.lost("The test calls Thread.suspend, which the scheduler cannot control. Use a lock or a latch instead.")
      );
      throw run.drain.abort(strand);
    } finally {
      listening = true;
    }
  }

  @Override
  public boolean isInterrupted(Probe target) {
    enter();
    try {
      return run.threads.isInterrupted(strand, strandOf(target));
    } finally {
      listening = true;
    }
  }

  @Override
  public Thread.State stateOf(Probe target) {
    enter();
    try {
      return run.threads.stateOf(strand, strandOf(target));
    } finally {
      listening = true;
    }
  }

  @Override
  public long stableId() {
    return FIRST_ID + strand.id;
  }

  @Override
  public boolean uncaught(Throwable failure) {
    enter();
    try {
      if (!run.isOver() && hasOwnHandler(strand.thread)) return false;
      if (!(failure instanceof ThreadDeath)) run.fail(strand, failure);
      return true;
    } finally {
      listening = true;
    }
  }

  @Override
  public void exiting() {
    enter();
    try {
      run.threads.exiting(strand);
    } finally {
      listening = true;
    }
  }

  @Override
  public void exited() {
    enter();
    run.threads.exited(strand);
  }

  @Override
  public long nanoTime(boolean byProgram) {
    enter();
    try {
      return run.time.nanoTime(strand, byProgram);
    } finally {
      listening = true;
    }
  }

  @Override
  public long epochNanos(boolean byProgram) {
    enter();
    try {
      return run.time.epochNanos(strand, byProgram);
    } finally {
      listening = true;
    }
  }

  @Override
  public long randomBits() {
    return Seeds.mix(Seeds.mix(((long) run.settings.seed() << 32) - strand.id) + randomDraws++);
  }

  @Override
  public void throwing(Throwable failure) {
    enter();
    try {
      run.record(strand, Event.Type.THROW, here(), failure);
    } finally {
      listening = true;
    }
  }

  @Override
  public void failureStored(Throwable failure) {
    enter();
    try {
      // Tasks often turn the interrupt of shutdownNow or cancel into an AssertionError, which nobody is meant to see.
      if (failure != null && !strand.isTaskInterrupted) run.unread.stored(strand.thread, failure);
    } finally {
      listening = true;
    }
  }

  @Override
  public void failureRead(Throwable failure) {
    enter();
    try {
      run.unread.read(failure);
    } finally {
      listening = true;
    }
  }

  @Override
  public void collectingGarbage() {
    enter();
    try {
      run.collectedGarbage = true;
      run.cells.forgetPlainAccesses();
    } finally {
      listening = true;
    }
  }

  @Override
  public void exitProcess(int status) {
    enter();
    try {
      Throwable where = new Throwable("System.exit(" + status + ")");
      if (status != 0) {
        run.end(
          new Ending(Ending.Type.EXITED, strand.thread, where, "The test called " + where.getMessage(), null, null)
        );
      } else if (isInMainMethod(where)) {
        run.conclude();
      } else {
        run.end(
          Ending.lost(
            "The test called System.exit(0), so it never reached its end. Remove the call, or test around it."
          )
        );
      }
      throw run.drain.abort(strand);
    } finally {
      listening = true;
    }
  }

  private void enter() {
    listening = false;
    if (run.trace != null) run.trace.settle();
  }

  private boolean ignoresMemory() {
    return (
      strand.quietDepth > 0 ||
      !(run.isConcurrent || run.trace != null || run.progress.isWatchingWrites()) ||
      run.isOver()
    );
  }

  private Point here() {
    return run.points.of(BuiltIn.OTHER, callSite);
  }

  private static Strand strandOf(Probe probe) {
    return ((StrandProbe) probe).strand;
  }

  private static boolean hasOwnHandler(Thread thread) {
    if (
      Thread.getDefaultUncaughtExceptionHandler() != null ||
      !(thread.getUncaughtExceptionHandler() instanceof ThreadGroup own)
    ) {
      return true;
    }
    for (ThreadGroup group = own; group != null; group = group.getParent()) {
      if (group.getClass() != ThreadGroup.class) {
        return true;
      }
    }
    return false;
  }

  private static boolean isInMainMethod(Throwable where) {
    for (StackTraceElement frame : where.getStackTrace()) {
      if (frame.getMethodName().equals("main") && !frame.getClassName().startsWith("dev.interleave.")) return true;
    }
    return false;
  }
}
