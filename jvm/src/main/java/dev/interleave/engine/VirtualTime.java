package dev.interleave.engine;

import dev.interleave.engine.Strand.Status;

/** The run's clock. It moves when no thread can make progress, so waiting is free and a generous timeout never fires. */
final class VirtualTime {

  private static final long MILLI = 1_000_000;
  private static final long NANO_TIME_AT_START = 1_000_000 * MILLI;
  /** Each reading moves the clock a little, as programs expect. */
  private static final long TICK = 100;
  /** Deadlines this close together cannot be told apart on a real machine, so their threads wake together. */
  private static final long SIMULTANEOUS = MILLI / 10;
  private static final long LONGEST_PUSH = 24 * 3600 * 1000 * MILLI;
  /** Keeps sums from overflowing. */
  private static final long FAR_FUTURE = Long.MAX_VALUE / 4;

  /** Whether time was pushed on while threads were busy, and the program may have noticed. */
  boolean mayHaveHurried;
  /** Since time last moved. */
  int readingsByProgram;

  private final Run run;
  private long elapsed;
  private long earliestDeadline = Strand.NO_DEADLINE;
  private long nextPush = MILLI;
  private boolean wasPushed;

  VirtualTime(Run run) {
    this.run = run;
  }

  long nanoTime(Strand self, boolean byProgram) {
    return NANO_TIME_AT_START + read(self, byProgram);
  }

  long epochNanos(Strand self, boolean byProgram) {
    return run.settings.epochMillis() * MILLI + read(self, byProgram);
  }

  /** A negative duration is no limit. */
  long deadlineAfter(long nanos) {
    if (nanos < 0) return Strand.NO_DEADLINE;
    long deadline = Math.min(FAR_FUTURE, elapsed + Math.min(nanos, FAR_FUTURE));
    earliestDeadline = Math.min(earliestDeadline, deadline);
    return deadline;
  }

  long deadlineAt(long epochMillis) {
    long millis = Math.min(Math.max(epochMillis, 0) - run.settings.epochMillis(), FAR_FUTURE / MILLI);
    return deadlineAfter(Math.max(0, millis * MILLI - elapsed));
  }

  boolean hasPassed(long deadline) {
    return deadline <= elapsed;
  }

  /** False if no thread waits for a time that will ever come. */
  boolean skipToNextDeadline() {
    long next = nextDeadline();
    if (next >= FAR_FUTURE) return false;
    long last = next;
    for (Strand strand : run.scheduler.live) {
      if (strand.deadline <= next + SIMULTANEOUS) last = Math.max(last, strand.deadline);
    }
    moveTo(last);
    return true;
  }

  /** Moves on although threads are running: they may be waiting for the clock, or for a thread that is. */
  void push() {
    wasPushed = true;
    long target = Math.min(elapsed + nextPush, nextDeadline());
    if (target == elapsed + nextPush) nextPush = Math.min(nextPush * 2, LONGEST_PUSH);
    moveTo(Math.min(target, FAR_FUTURE - 1));
  }

  /** Moves on no faster than the work would take on a real machine. */
  void creep(long nanos) {
    moveTo(elapsed + nanos);
  }

  boolean isPushedToTheLimit() {
    return nextPush == LONGEST_PUSH;
  }

  void wakeEarly(Strand strand) {
    if (strand.deadline < FAR_FUTURE) moveTo(strand.deadline);
    else wake(strand);
  }

  long nextDeadline() {
    long next = Strand.NO_DEADLINE;
    for (Strand strand : run.scheduler.live) next = Math.min(next, strand.deadline);
    return next < FAR_FUTURE ? next : Strand.NO_DEADLINE;
  }

  private long read(Strand self, boolean byProgram) {
    if (self.quietDepth > 0) return elapsed;
    if (byProgram) {
      readingsByProgram++;
      mayHaveHurried |= wasPushed;
    }
    if (Progress.suggestsUnseenLoop(self)) run.progress.unseenLoop(self, true);
    elapsed += TICK;
    if (elapsed >= earliestDeadline) expire();
    return elapsed;
  }

  private void moveTo(long time) {
    elapsed = Math.max(elapsed, time);
    readingsByProgram = 0;
    expire();
  }

  private void expire() {
    for (Strand strand : run.scheduler.live) {
      if (strand.deadline > elapsed) continue;
      mayHaveHurried |= wasPushed && strand.status != Status.SLEEPING;
      strand.timedOut = true;
      wake(strand);
    }
    earliestDeadline = nextDeadline();
  }

  private void wake(Strand strand) {
    if (strand.status == Status.WAITING) run.monitors.endWait(strand);
    else run.scheduler.makeRunnable(strand);
  }
}
