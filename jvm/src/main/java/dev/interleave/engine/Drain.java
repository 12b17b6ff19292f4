package dev.interleave.engine;

import dev.interleave.engine.Strand.Status;
import dev.interleave.hooks.Natives;
import dev.interleave.instrument.Zone;

/**
 * Ends the threads that are left when a run is over. Each runs on until it blocks or loops in the program's code, and is
 * only then made to throw, so that none is cut off in the middle of changing the JDK's own state.
 */
final class Drain {

  private static final int MAX_ABORTS = 500;
  /** Enough for clean-up code to close what it has. */
  private static final int GRACE_LOOPS = 2_000;
  private static final int JDK_GRACE_LOOPS = 200_000;

  /** Unwinds a thread whose run is over. */
  private static final class RunEnded extends Error {

    private static final long serialVersionUID = 1;

    RunEnded() {
      super("Interleave ended this run", null, true, false);
    }
  }

  private final Run run;
  private int loops;

  Drain(Run run) {
    this.run = run;
  }

  /** Null if no thread can be moved, not even the test's own. */
  Strand next() {
    Strand victim = null;
    for (Strand strand : run.scheduler.live) {
      if (strand.isRunnable()) return strand;
      boolean needsHeldMonitor = strand.realWait != null && ((Monitor) strand.awaited).owner != null;
      if (strand.status != Status.ENDING && !needsHeldMonitor) victim = strand;
    }
    if (victim == null) {
      run.leaksThreads |= run.scheduler.live.size() > 1;
      return run.main.status == Status.ENDING ? run.main : null;
    }
    // A pool may outlive the run. An interrupt lets its idle worker leave the queue's lock in good order.
    boolean isIdleWorker = victim.status == Status.PARKED && victim.probe.callSite == 0 && victim.aborts == 0;
    if (isIdleWorker) {
      victim.aborts++;
      if (victim == run.scheduler.current) Baton.setInterrupted(victim.thread, true);
      else victim.interrupted = true;
    } else {
      victim.mustAbort = true;
    }
    return victim;
  }

  void abortIfChosen(Strand self) {
    self.dieIfStopped();
    if (!self.mustAbort) return;
    self.mustAbort = false;
    throw abort(self);
  }

  void loop(Strand self, Point point) {
    boolean isWorkerBetweenTasks = point.site.method().name().equals("getTask") && self.aborts > 0;
    int grace = point.site.zone() == Zone.PROJECT ? GRACE_LOOPS : JDK_GRACE_LOOPS;
    if (isWorkerBetweenTasks || ++loops > grace) throw abort(self);
  }

  /** A thread that catches everything and carries on is left parked for good. */
  Error abort(Strand self) {
    if (++self.aborts > MAX_ABORTS) {
      run.leaksThreads = true;
      run.scheduler.finish(self);
      while (true) {
        Baton.setInterrupted(self.thread, false);
        Natives.park(false, 0);
      }
    }
    return new RunEnded();
  }
}
