package dev.interleave.engine;

import dev.interleave.instrument.Site;
import dev.interleave.instrument.Zone;

/**
 * Keeps scheduling fair, and notices when nothing is getting anywhere. A thread spins when it goes round a loop that
 * only a change in memory could end, and nothing in memory has changed.
 */
final class Progress {

  private static final int ROUNDS_TO_SPIN = 2;
  /** Spinners take turns in batches, since a switch costs far more than a round. */
  private static final int ROUNDS_PER_TURN = 32;
  private static final int ROUNDS_TO_LIVELOCK = 20_000;
  private static final int ROUNDS_BEFORE_WAITING = 40;
  /** The JDK spins for at most about a thousand rounds before it parks. */
  private static final int JDK_ROUNDS_BEFORE_WAITING = 4_000;
  private static final int LOOPS_PER_SLICE = 500;
  private static final int COUNTED_LOOPS_PER_SLICE = 200_000;
  private static final int LOOPS_PER_PUSH = 5_000;
  private static final int NANOS_PER_ROUND = 2;
  private static final int NANOS_PER_HOOK = 10;
  private static final int HOOKS_OF_AN_UNSEEN_LOOP = 2_000;
  private static final int READS_OF_A_POLLING_LOOP = 200;
  private static final int READINGS_OF_A_TIMED_LOOP = 20;
  private static final int LOOPS_AFTER_THE_TEST = 20_000;

  /** Rounds of loops, and moves of the clock: how long the run has been. */
  long work;

  private final Run run;
  /** Rounds since memory last changed; 0 lets a write skip all bookkeeping. */
  private int idleRounds;
  private int generation;

  private int programRoundsAllIdle;
  private int roundsAllIdle;
  private int slice;
  private int sliceLimit = LOOPS_PER_SLICE;
  private int countedSlice;
  private int loopsSincePush;
  private int loopsAfterTest;

  private Object writtenHolder;
  private long writtenOffset;
  private char writtenType;
  private long bitsBefore;
  private Object referenceBefore;

  Progress(Run run) {
    this.run = run;
  }

  boolean isWatchingWrites() {
    return idleRounds != 0;
  }

  boolean isSpinning(Strand strand) {
    return strand.idleGeneration == generation && strand.idleRounds >= ROUNDS_TO_SPIN;
  }

  void changed() {
    if (idleRounds == 0) return;
    idleRounds = 0;
    roundsAllIdle = 0;
    programRoundsAllIdle = 0;
    generation++;
    writtenHolder = null;
    run.scheduler.nobodySpins();
  }

  /** A write is progress only if the value differs, which {@link #settle} finds out: a failed CAS is not. */
  void beforeWrite(Strand self, Object holder, long offset, char type, Point point) {
    settle();
    if (idleRounds == 0) return;
    boolean pollsUnderLock =
      self.idleGeneration == generation && point.site.method().className().startsWith("java/util/concurrent/locks/");
    if (pollsUnderLock) return;
    writtenHolder = holder;
    writtenOffset = offset;
    writtenType = type;
    if (type == 'L') referenceBefore = Values.reference(holder, offset);
    else bitsBefore = Values.bits(holder, offset, type);
  }

  void settle() {
    Object holder = writtenHolder;
    if (holder == null) return;
    writtenHolder = null;
    boolean isSame =
      writtenType == 'L'
        ? Values.reference(holder, writtenOffset) == referenceBefore
        : Values.bits(holder, writtenOffset, writtenType) == bitsBefore;
    if (!isSame) changed();
  }

  void turnEnded() {
    settle();
    slice = 0;
    countedSlice = 0;
  }

  void loop(Strand self, Point point) {
    Zone zone = point.site.zone();
    if (zone.isProgram()) self.dieIfStopped();
    boolean isCounted = point.site.kind() == Site.Kind.COUNTED_LOOP;
    if (zone.isProgram()) self.sinceLoop = 0;
    if (!addWork()) return;
    if (self.repeatedReads > READS_OF_A_POLLING_LOOP) {
      // A loop that counts may be polling all the same.
      self.repeatedReads = 0;
      run.scheduler.yieldToOthers(self, false);
    }
    if (zone.isProgram() && !isCounted && idle(self, true)) return;
    if (zone.isProgram() && ++loopsSincePush >= LOOPS_PER_PUSH * run.settings.patience()) pushTime();
    boolean isOpenEnded = zone == Zone.CONCURRENT || (zone.isProgram() && !isCounted);
    if (isOpenEnded ? ++slice < sliceLimit : ++countedSlice < COUNTED_LOOPS_PER_SLICE) return;
    turnEnded();
    // Growing slices keep the schedule of a long run short.
    sliceLimit = Math.min(sliceLimit + sliceLimit / 16, COUNTED_LOOPS_PER_SLICE);
    run.scheduler.yieldToOthers(self, true);
  }

  static boolean suggestsUnseenLoop(Strand self) {
    return self.quietDepth == 0 && ++self.sinceLoop >= HOOKS_OF_AN_UNSEEN_LOOP;
  }

  /** Streams and test frameworks have no hooks in their loops, but call the project or the clock from them. */
  void unseenLoop(Strand self, boolean readsClock) {
    self.sinceLoop = 0;
    if (run.isOver() && !readsClock) throw run.drain.abort(self);
    if (run.isOver()) {
      run.time.push();
    } else if (addWork()) {
      run.scheduler.yieldToOthers(self, true);
      if (readsClock || run.time.nextDeadline() != Strand.NO_DEADLINE) {
        moveTimeOn(HOOKS_OF_AN_UNSEEN_LOOP * NANOS_PER_HOOK);
      }
    }
  }

  void yieldHint(Strand self, Point point) {
    if (addWork() && !idle(self, false) && point.switching && run.isConcurrent) {
      run.scheduler.offerSwitch(self, point, null);
    }
  }

  /** False if that ended the run. */
  boolean addWork() {
    if (run.stopRequested) run.end(Ending.stopped());
    else if (run.hasTestReturned && ++loopsAfterTest > LOOPS_AFTER_THE_TEST) run.conclude();
    else if (++work > run.settings.workLimit() && run.settings.workLimit() > 0) run.endStuck(Ending.Type.RUNAWAY);
    return !run.isOver();
  }

  /** True if the thread is spinning, and has been dealt with. */
  private boolean idle(Strand self, boolean provesNoProgress) {
    settle();
    if (self.idleGeneration != generation) {
      self.idleGeneration = generation;
      self.idleRounds = 0;
    }
    idleRounds++;
    if (++self.idleRounds < ROUNDS_TO_SPIN) return false;
    if (self.idleRounds == ROUNDS_TO_SPIN) run.scheduler.beganToSpin(self);
    if (run.scheduler.areAllSpinning()) allSpinning(self, provesNoProgress);
    else run.scheduler.yieldToOthers(self, false);
    return true;
  }

  private void allSpinning(Strand self, boolean provesNoProgress) {
    roundsAllIdle++;
    if (provesNoProgress) programRoundsAllIdle++;
    int threads = run.scheduler.runnableCount();
    int patience = run.settings.patience();
    int rounds = provesNoProgress ? programRoundsAllIdle : roundsAllIdle;
    if (rounds % ((provesNoProgress ? ROUNDS_BEFORE_WAITING : JDK_ROUNDS_BEFORE_WAITING) * threads * patience) == 0) {
      if (run.hasTestReturned) run.conclude();
      else if (provesNoProgress && isLivelock(patience)) run.endStuck(Ending.Type.LIVELOCK);
      else if (run.time.readingsByProgram > 0 || run.time.nextDeadline() != Strand.NO_DEADLINE) run.time.push();
    }
    if (!run.isOver() && roundsAllIdle % (ROUNDS_PER_TURN * patience) == 0) run.scheduler.yieldToOthers(self, true);
  }

  private boolean isLivelock(int patience) {
    if (programRoundsAllIdle < ROUNDS_TO_LIVELOCK * patience) return false;
    if (run.time.readingsByProgram > 0 && !run.time.isPushedToTheLimit()) return false;
    // A thread that sleeps as part of its polling will change nothing when it wakes; any other may.
    for (Strand strand : run.scheduler.live) {
      if (strand.deadline != Strand.NO_DEADLINE && !isSpinning(strand)) return false;
    }
    return true;
  }

  private void pushTime() {
    loopsSincePush = 0;
    boolean isTimeAwaited =
      run.time.readingsByProgram >= READINGS_OF_A_TIMED_LOOP || run.time.nextDeadline() != Strand.NO_DEADLINE;
    if (!isTimeAwaited || run.hasTestReturned) return;
    moveTimeOn((long) LOOPS_PER_PUSH * run.settings.patience() * NANOS_PER_ROUND);
  }

  private void moveTimeOn(long nanosOfRealWork) {
    if (run.settings.patience() == 1) run.time.push();
    else run.time.creep(nanosOfRealWork);
  }
}
