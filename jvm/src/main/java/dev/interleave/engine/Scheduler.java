package dev.interleave.engine;

import dev.interleave.engine.Strand.Status;
import dev.interleave.instrument.Zone;
import java.util.ArrayList;
import java.util.List;

/** Lets one thread run at a time, and asks the strategy which. Only the thread with the baton calls it. */
final class Scheduler {

  final List<Strand> live = new ArrayList<>();
  final Recording recording = new Recording();
  volatile Strand current;

  private final Run run;
  private final Strategy strategy;
  private final Decision decision = new Decision();
  private final List<Strand> runnable = new ArrayList<>();
  /** The runnable threads that are not spinning. */
  private final List<Strand> active = new ArrayList<>();
  private final List<Strand> others = new ArrayList<>();
  private boolean isStale = true;

  Scheduler(Run run, Strategy strategy) {
    this.run = run;
    this.strategy = strategy;
    decision.live = live;
  }

  /** Who can run may have changed. */
  void invalidate() {
    isStale = true;
  }

  void makeRunnable(Strand strand) {
    strand.status = Status.RUNNABLE;
    strand.deadline = Strand.NO_DEADLINE;
    isStale = true;
  }

  /** The thread is about to do something whose order matters. */
  void offerSwitch(Strand self, Point point, Cell cell) {
    if (run.isOver()) return;
    boolean inConcurrent = point.site.zone() == Zone.CONCURRENT;
    decision.isNested = inConcurrent && self.isInsideOperation;
    self.isInsideOperation = inConcurrent;
    self.pendingPoint = point;
    self.pendingCell = cell;
    refresh();
    List<Strand> candidates = active;
    // A thread that polls may be anywhere in its loop when another one acts.
    if (run.progress.isSpinning(self)) candidates = active.isEmpty() ? only(self) : runnable;
    switchTo(self, ask(self, point, point.arrive(run, self.id), candidates));
  }

  /** The thread could go on, but it is spinning or has run for long, so the others come first. */
  void yieldToOthers(Strand self, boolean evenToSpinners) {
    refresh();
    others.clear();
    for (Strand strand : active) if (strand != self) others.add(strand);
    if (others.isEmpty() && evenToSpinners) {
      Strand next = runnable.get((runnable.indexOf(self) + 1) % runnable.size());
      if (next != self) others.add(next);
    }
    if (!others.isEmpty()) switchTo(self, ask(self, null, 0, others));
  }

  /** Returns when the thread may go on; {@link Drain#abortIfChosen} tells whether that is only to unwind. */
  void block(Strand self, Status status, Object awaited, long deadline) {
    self.status = status;
    self.awaited = awaited;
    self.deadline = deadline;
    self.timedOut = false;
    self.pendingCell = null;
    self.sinceLoop = 0;
    isStale = true;
    switchTo(self, successorOf(self));
    self.awaited = null;
    self.leaveOperation();
    if (self.status != Status.RUNNABLE) makeRunnable(self);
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
    refresh();
    return runnable.size();
  }

  boolean areAllSpinning() {
    refresh();
    return active.isEmpty();
  }

  private void retire(Strand strand) {
    strand.status = Status.FINISHED;
    live.remove(strand);
    isStale = true;
  }

  private Strand successorOf(Strand self) {
    run.progress.settle();
    for (refresh(); runnable.isEmpty() && !run.isOver(); refresh()) run.nobodyCanRun();
    if (run.isOver()) return run.drain.next();
    if (runnable.size() == 1 && runnable.get(0) == self && !run.settings.eager()) return self;
    return ask(self, null, 0, active.isEmpty() ? runnable : active);
  }

  private Strand ask(Strand self, Point point, int arrival, List<Strand> candidates) {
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

  private List<Strand> only(Strand strand) {
    others.clear();
    others.add(strand);
    return others;
  }

  private void refresh() {
    if (!isStale) return;
    isStale = false;
    runnable.clear();
    active.clear();
    for (int i = 0; i < live.size(); i++) {
      Strand strand = live.get(i);
      if (!strand.isRunnable()) continue;
      runnable.add(strand);
      if (!run.progress.isSpinning(strand)) active.add(strand);
    }
  }
}
