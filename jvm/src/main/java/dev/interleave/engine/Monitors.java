package dev.interleave.engine;

import dev.interleave.engine.Event.Type;
import dev.interleave.engine.Strand.Status;
import java.util.ArrayList;
import java.util.List;

/** synchronized, wait and notify. */
final class Monitors {

  private final Run run;
  private boolean isAnyThreadWaitedOn;

  Monitors(Run run) {
    this.run = run;
  }

  void lock(Strand self, Object object, Point point) {
    Cell cell = run.cells.of(object, Cell.MONITOR, self);
    if (cell.monitor == null) cell.monitor = new Monitor(cell);
    Monitor monitor = cell.monitor;
    if (monitor.owner != self) {
      monitor.contenders++;
      try {
        if (run.watches(self) && point.switching) run.scheduler.offerSwitch(self, point, cell);
        if (monitor.owner != null) {
          if (run.watches(self)) run.memory.noteConflicts(self, cell, point, true, null);
          run.record(self, Type.BLOCK, point, object, monitor.owner);
          run.scheduler.block(self, Status.LOCKING, monitor, Strand.NO_DEADLINE);
          run.drain.abortIfChosen(self);
        }
      } finally {
        monitor.contenders--;
      }
      acquire(self, monitor, point);
      run.record(self, Type.LOCK, point, object);
    }
    monitor.depth++;
    self.held.add(monitor);
  }

  void unlock(Strand self, Point point) {
    if (self.held.isEmpty()) return;
    Monitor monitor = self.held.remove(self.held.size() - 1);
    if (--monitor.depth > 0) return;
    run.record(self, Type.UNLOCK, point, monitor.cell.holder);
    release(self, monitor);
  }

  /** False if the thread does not own the monitor as far as the engine knows. */
  boolean await(Strand self, Object object, long nanos, Point point) throws InterruptedException {
    Monitor monitor = owned(self, object);
    if (monitor == null) return false;
    self.dieIfStopped();
    run.threads.throwIfInterrupted(self);
    run.record(self, Type.WAIT, point, object);
    int depth = monitor.depth;
    monitor.depth = 0;
    release(self, monitor);
    monitor.waiters.add(self);
    self.realWait = object;
    isAnyThreadWaitedOn |= object instanceof Thread;
    self.wasNotified = false;
    run.scheduler.block(self, Status.WAITING, monitor, run.time.deadlineAfter(nanos));
    self.realWait = null;
    if (!monitor.waiters.remove(self)) monitor.contenders--;
    acquire(self, monitor, point);
    monitor.depth = depth;
    run.drain.abortIfChosen(self);
    if (self.timedOut) run.record(self, Type.TIMEOUT, point, object);
    run.record(self, Type.WAKE, point, object);
    // A thread that was notified and then interrupted returns normally, or the signal would be lost.
    if (!self.wasNotified) run.threads.throwIfInterrupted(self);
    return true;
  }

  boolean signal(Strand self, Object object, boolean all, Point point) {
    Monitor monitor = owned(self, object);
    if (monitor == null) return false;
    List<Strand> woken = new ArrayList<>(monitor.waiters);
    if (!all && !woken.isEmpty()) woken = List.of(run.scheduler.chooseWaiter(woken));
    for (Strand waiter : woken) {
      waiter.wasNotified = true;
      endWait(waiter);
    }
    run.record(self, Type.NOTIFY, point, object, woken);
    return true;
  }

  /** The JVM notifies those who wait on a thread when it ends. */
  void signalExit(Strand self) {
    if (!isAnyThreadWaitedOn) return;
    for (Strand strand : run.scheduler.live) {
      if (strand.status == Status.WAITING && strand.realWait == self.thread) endWait(strand);
    }
  }

  /** The thread must still get its monitor back. */
  void endWait(Strand waiter) {
    Monitor monitor = (Monitor) waiter.awaited;
    monitor.waiters.remove(waiter);
    monitor.contenders++;
    run.scheduler.setStatus(waiter, Status.LOCKING);
    waiter.deadline = Strand.NO_DEADLINE;
  }

  private static Monitor owned(Strand self, Object object) {
    for (Monitor monitor : self.held) if (monitor.cell.holder == object) return monitor;
    return null;
  }

  private void acquire(Strand self, Monitor monitor, Point point) {
    run.scheduler.setOwner(monitor, self);
    if (!run.watches(self)) return;
    run.memory.noteConflicts(self, monitor.cell, point, true, null);
    if (monitor.cell.released != null) self.clock.join(monitor.cell.released);
  }

  private void release(Strand self, Monitor monitor) {
    run.scheduler.setOwner(monitor, null);
    if (run.watches(self)) self.release(monitor.cell.released());
  }
}
