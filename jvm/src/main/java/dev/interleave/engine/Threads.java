package dev.interleave.engine;

import dev.interleave.engine.Event.Type;
import dev.interleave.engine.Points.BuiltIn;
import dev.interleave.engine.Strand.Status;
import dev.interleave.hooks.Natives;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The life of threads: start, park, sleep, interrupt, join and exit. */
final class Threads {

  final List<Strand> all = new ArrayList<>();
  int started;

  private final Run run;

  Threads(Run run) {
    this.run = run;
  }

  Strand adopt(Thread thread) {
    if (
      Natives.probeOf(thread) instanceof StrandProbe known && (known.run == run || known.strand.status != Status.NEW)
    ) {
      return known.strand;
    }
    Strand strand = new Strand(run, all.size(), thread);
    all.add(strand);
    Natives.attach(thread, strand.probe);
    return strand;
  }

  /** False for the JDK's service threads, such as a Cleaner's, which must outlive the run. */
  boolean start(Strand self, Thread thread) {
    if (thread.getClass().getName().equals("jdk.internal.misc.InnocuousThread")) return false;
    Strand child = adopt(thread);
    if (child.status != Status.NEW) throw new IllegalThreadStateException();
    if (run.isOver()) throw run.drain.abort(self);
    started++;
    run.isConcurrent = true;
    self.release(child.clock);
    Baton.stashInterrupt(child);
    run.scheduler.admit(child);
    run.progress.changed();
    run.record(self, Type.START, at(self, BuiltIn.OTHER), thread);
    return true;
  }

  void exiting(Strand self) {
    self.probe.callSite = 0;
    self.leaveOperation();
    run.memory.synchronize(self, self.thread, Cell.LIVENESS, at(self, BuiltIn.EXIT), false, true);
  }

  void exited(Strand self) {
    for (Strand joiner : self.joiners) if (joiner.status == Status.JOINING) run.scheduler.makeRunnable(joiner);
    run.monitors.signalExit(self);
    run.progress.changed();
    if (run.carriers != null) run.carriers.release(self);
    run.scheduler.finish(self);
  }

  boolean join(Strand self, Strand target, long nanos) throws InterruptedException {
    if (target.status == Status.NEW || target.probe.run != run) return true;
    Point point = at(self, BuiltIn.OTHER);
    if (target.status != Status.FINISHED) {
      throwIfInterrupted(self);
      target.joiners.add(self);
      try {
        block(self, Status.JOINING, target, run.time.deadlineAfter(nanos));
      } finally {
        target.joiners.remove(self);
      }
    }
    if (target.status != Status.FINISHED) {
      throwIfInterrupted(self);
      run.record(self, Type.TIMEOUT, point, target.thread);
      return true;
    }
    self.clock.join(target.clock);
    run.record(self, Type.JOIN, point, target.thread);
    if (self == run.main && run.scheduler.live.size() == 1 && hasSeenAllEnd(self)) run.isConcurrent = false;
    return true;
  }

  void sleep(Strand self, long nanos) throws InterruptedException {
    throwIfInterrupted(self);
    if (nanos == 0) return;
    run.record(self, Type.SLEEP, at(self, BuiltIn.OTHER), null, nanos);
    block(self, Status.SLEEPING, null, run.time.deadlineAfter(nanos));
    throwIfInterrupted(self);
  }

  void park(Strand self, boolean absolute, long time) {
    Point point = at(self, BuiltIn.PARK);
    run.memory.synchronize(self, self.thread, Cell.PERMIT, point, true, true);
    long deadline = absolute
      ? run.time.deadlineAt(time)
      : time == 0
        ? Strand.NO_DEADLINE
        : run.time.deadlineAfter(Math.max(0, time));
    if (!self.hasPermit && !Baton.isInterrupted(self.thread) && !run.time.hasPassed(deadline)) {
      Object blocker = LockSupport.getBlocker(self.thread);
      run.record(self, Type.PARK, point, blocker, run.waits.ownerOf(blocker));
      block(self, Status.PARKED, blocker, deadline);
      if (self.timedOut) run.record(self, Type.TIMEOUT, point, blocker);
      run.memory.acquire(self, self.thread, Cell.PERMIT);
    }
    self.hasPermit = false;
  }

  void unpark(Strand self, Strand target) {
    if (target.probe.run != run || target.status == Status.NEW) return;
    Point point = at(self, BuiltIn.UNPARK);
    run.memory.synchronize(self, target.thread, Cell.PERMIT, point, false, true);
    run.record(self, Type.UNPARK, point, target.thread);
    target.hasPermit = true;
    if (target.status == Status.PARKED) run.scheduler.makeRunnable(target);
  }

  /** False where the real method does the right thing. */
  boolean interrupt(Strand self, Strand target) {
    if (target.probe.run != run || target.status == Status.NEW) return false;
    Point point = at(self, BuiltIn.INTERRUPT);
    run.memory.synchronize(self, target.thread, Cell.INTERRUPT, point, false, true);
    run.progress.changed();
    if (target == self || target.status == Status.FINISHED) return false;
    run.record(self, Type.INTERRUPT, point, target.thread);
    target.interrupted = true;
    target.isTaskInterrupted = true;
    wake(target);
    return true;
  }

  /** Thread.stop, of JDKs that still have it. The thread throws at its next wait or loop. */
  void stop(Strand target) {
    if (target.probe.run != run || target.status == Status.NEW || target.status == Status.FINISHED) return;
    target.isStopped = true;
    if (target == run.scheduler.current) target.dieIfStopped();
    // As HotSpot does.
    target.interrupted = true;
    run.progress.changed();
    wake(target);
  }

  private void wake(Strand target) {
    target.hasPermit = true;
    switch (target.status) {
      case WAITING -> run.monitors.endWait(target);
      case PARKED, SLEEPING, JOINING -> run.scheduler.makeRunnable(target);
      default -> {
      }
    }
  }

  boolean isInterrupted(Strand self, Strand target) {
    if (target.probe.run == run) {
      run.memory.synchronize(self, target.thread, Cell.INTERRUPT, at(self, BuiltIn.CHECK_INTERRUPT), true, false);
    }
    return target.interrupted || Baton.isInterrupted(target.thread);
  }

  void throwIfInterrupted(Strand self) throws InterruptedException {
    if (!isInterrupted(self, self)) return;
    Baton.setInterrupted(self.thread, false);
    throw new InterruptedException();
  }

  Thread.State stateOf(Strand self, Strand target) {
    if (target != self && target.probe.run == run) {
      run.memory.synchronize(self, target.thread, Cell.LIVENESS, at(self, BuiltIn.STATE), false, false);
      if (target.status == Status.FINISHED) self.clock.join(target.clock);
    }
    return switch (target.status) {
      case NEW -> Thread.State.NEW;
      case RUNNABLE, INITIALIZING, ENDING -> Thread.State.RUNNABLE;
      case LOCKING -> target.isRunnable() ? Thread.State.RUNNABLE : Thread.State.BLOCKED;
      case FINISHED -> Thread.State.TERMINATED;
      default -> target.deadline == Strand.NO_DEADLINE ? Thread.State.WAITING : Thread.State.TIMED_WAITING;
    };
  }

  private void block(Strand self, Status status, Object awaited, long deadline) {
    self.dieIfStopped();
    run.scheduler.block(self, status, awaited, deadline);
    run.drain.abortIfChosen(self);
  }

  private boolean hasSeenAllEnd(Strand self) {
    for (Strand strand : all) {
      if (strand.status == Status.FINISHED && self.clock.get(strand.id) < strand.now()) return false;
    }
    return true;
  }

  private Point at(Strand self, BuiltIn action) {
    return run.points.of(action, self.probe.callSite);
  }
}
