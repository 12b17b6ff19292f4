package dev.interleave.engine;

import dev.interleave.engine.Strand.Status;
import dev.interleave.instrument.Zone;
import java.util.List;

/** Lets one thread run at a time, and asks the strategy which. Only the thread with the baton calls it. */
final class Scheduler {

  private final StrandSet.Roster roster = new StrandSet.Roster();
  final StrandSet live = new StrandSet(roster);
  final Recording recording = new Recording();
  volatile Strand current;

  private final Run run;
  private final Strategy strategy;
  private final Decision decision = new Decision();
  /** Kept up with each change, since a choice must not have to look at every thread. */
  private final StrandSet runnable = new StrandSet(roster);
  private final StrandSet spinning = new StrandSet(roster);
  private final StrandSet active = new StrandSet(roster);
  private final StrandSet others = new StrandSet(roster);

  Scheduler(Run run, Strategy strategy) {
    this.run = run;
    this.strategy = strategy;
    decision.live = live;
  }

  void admit(Strand strand) {
    roster.enrol(strand);
    live.add(strand);
    makeRunnable(strand);
  }

  void makeRunnable(Strand strand) {
    setStatus(strand, Status.RUNNABLE);
    strand.deadline = Strand.NO_DEADLINE;
  }

  /** With LOCKING, the strand's monitor must be in {@code awaited}, now and until the next change. */
  void setStatus(Strand strand, Status status) {
    if (strand.status == Status.LOCKING) ((Monitor) strand.awaited).blocked.remove(strand);
    strand.status = status;
    if (status == Status.LOCKING) {
      Monitor monitor = (Monitor) strand.awaited;
      if (monitor.blocked == null) monitor.blocked = new StrandSet(roster);
      monitor.blocked.add(strand);
    }
    if (strand.isRunnable()) runnable.add(strand);
    else runnable.remove(strand);
  }

  void setOwner(Monitor monitor, Strand owner) {
    monitor.owner = owner;
    if (monitor.blocked == null) return;
    if (owner == null) runnable.addAll(monitor.blocked);
    else runnable.removeAll(monitor.blocked);
  }

  void beganToSpin(Strand strand) {
    spinning.add(strand);
  }

  void nobodySpins() {
    spinning.clear();
  }

  /** The thread is about to do something whose order matters. */
  void offerSwitch(Strand self, Point point, Cell cell) {
    if (run.isOver()) return;
    boolean inConcurrent = point.site.zone() == Zone.CONCURRENT;
    decision.isNested = inConcurrent && self.isInsideOperation;
    self.isInsideOperation = inConcurrent;
    self.pendingPoint = point;
    self.pendingCell = cell;
    StrandSet candidates = active();
    // A thread that polls may be anywhere in its loop when another one acts.
    if (run.progress.isSpinning(self)) candidates = candidates.isEmpty() ? only(self) : runnable;
    switchTo(self, ask(self, point, point.arrive(run, self.id), candidates));
  }

  /** The thread could go on, but it is spinning or has run for long, so the others come first. */
  void yieldToOthers(Strand self, boolean evenToSpinners) {
    others.clear();
    others.addAll(active());
    others.remove(self);
    if (others.isEmpty() && evenToSpinners) {
      Strand next = runnable.after(self);
      if (next != self) others.add(next);
    }
    if (!others.isEmpty()) switchTo(self, ask(self, null, 0, others));
  }

  /** Returns when the thread may go on; {@link Drain#abortIfChosen} tells whether that is only to unwind. */
  void block(Strand self, Status status, Object awaited, long deadline) {
    self.awaited = awaited;
    setStatus(self, status);
    self.deadline = deadline;
    self.timedOut = false;
    self.pendingCell = null;
    self.sinceLoop = 0;
    switchTo(self, successorOf(self));
    if (self.status != Status.RUNNABLE) makeRunnable(self);
    self.awaited = null;
    self.leaveOperation();
  }

  void finish(Strand self) {
    retire(self);
    hand(self, successorOf(self));
  }

  Strand chooseWaiter(List<Strand> waiters) {
    if (waiters.size() == 1 || run.isOver()) return waiters.get(0);
    Strand chosen = strategy.wake(waiters);
    recording.woke(chosen.id);
    return chosen;
  }

  boolean chooseSpuriousWake() {
    boolean wakes = strategy.wakesSpuriously();
    recording.woke(wakes ? 1 : 0);
    return wakes;
  }

  int runnableCount() {
    return runnable.size();
  }

  boolean areAllSpinning() {
    return active().isEmpty();
  }

  private void retire(Strand strand) {
    setStatus(strand, Status.FINISHED);
    live.remove(strand);
  }

  private Strand successorOf(Strand self) {
    run.progress.settle();
    while (runnable.isEmpty() && !run.isOver()) run.nobodyCanRun();
    if (run.isOver()) return run.drain.next();
    if (runnable.size() == 1 && runnable.contains(self) && !run.settings.eager()) return self;
    return ask(self, null, 0, areAllSpinning() ? runnable : active());
  }

  private Strand ask(Strand self, Point point, int arrival, StrandSet candidates) {
    decision.current = self;
    decision.point = point;
    decision.arrival = arrival;
    decision.candidates = candidates;
    if (point != null && !decision.isNested) recording.beginOperation(point, arrival);
    Strand next = strategy.pick(decision);
    boolean early = !next.isRunnable();
    if (next != self || point == null) recording.endTurn(self, point, arrival, early);
    if (next != self && point != null && run.trace != null) run.trace.preempted(self, point, self.pendingCell);
    if (early) run.time.wakeEarly(next);
    return next;
  }

  private void switchTo(Strand self, Strand next) {
    if (next == self) return;
    Baton.stashInterrupt(self);
    if (hand(self, next)) Baton.await(self);
    else Baton.restoreInterrupt(self);
  }

  /** False if the baton stays where it is after all. */
  private boolean hand(Strand self, Strand next) {
    run.progress.turnEnded();
    if (self.quietDepth > 0) run.quietSince = 0;
    while (next != self) {
      current = next;
      if (next == null) return true;
      try {
        Baton.give(next);
        return true;
      } catch (OutOfMemoryError noThread) {
        current = self;
        retire(next);
        run.end(Ending.lost("The operating system refused to start another thread, with " + live.size() + " running."));
        next = run.drain.next();
      }
    }
    return false;
  }

  private StrandSet only(Strand strand) {
    others.clear();
    others.add(strand);
    return others;
  }

  /** The runnable threads that are not spinning. */
  private StrandSet active() {
    if (spinning.isEmpty()) return runnable;
    active.clear();
    active.addAll(runnable);
    active.removeAll(spinning);
    return active;
  }
}
