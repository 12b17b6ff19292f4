package dev.interleave.explore;

import dev.interleave.api.Schedule;
import dev.interleave.engine.Ending;
import dev.interleave.engine.Run;
import dev.interleave.search.Guided;

/** Before a failure is reported, checks that it is the program's and not a by-product of how we run it. */
final class SecondOpinion {

  private static final int GREAT_PATIENCE = 100;
  private static final long MAX_PATIENT_NANOS = 5_000_000_000L;

  private final Executor executor;
  private final Findings findings;
  private final boolean followsOtherTests;
  private Schedule knownToPass;
  private int passes;
  private int patience = 1;

  SecondOpinion(Executor executor, Findings findings) {
    this.executor = executor;
    this.findings = findings;
    followsOtherTests = executor.stage.isUsed;
  }

  int patience() {
    return patience;
  }

  void notePass(Execution execution) {
    // The first run also loads classes and fills caches, so the second one's schedule is easier to follow again.
    if (execution.hasPassed() && passes++ < 2) knownToPass = execution.schedule();
  }

  /** A wait that was cut short leaves unordered what it would have ordered. */
  boolean doubtsRaces(Execution execution) {
    if (patience > 1 || !execution.run().mayHaveHurried() || !findings.hasRaceToReport(execution)) return false;
    Execution patient = repeatPatiently(execution.schedule(), MAX_PATIENT_NANOS);
    if (findings.hasRaceToReport(patient)) return false;
    patience = GREAT_PATIENCE;
    return true;
  }

  /** If not, the search goes on in a way that avoids the cause, or else the findings have a doubt. */
  boolean upholds(Execution failing, long allowedNanos) {
    findings.doubt = outsideInfluence(failing);
    if (findings.doubt != null) return false;
    if (executor.mustStop()) return true;
    boolean usedCarriers = failing.run().usedCarriers();
    boolean mayBeOneOff = usedCarriers || (knownToPass != null && !executor.reloadsEveryRun);
    boolean isOneOff = mayBeOneOff && passesWhenRepeated(failing, allowedNanos);
    if (isOneOff && usedCarriers) {
      executor.needsRealThreads = true;
      return false;
    }
    return !wasHurried(failing, allowedNanos) && !stemsFromEarlierRuns(failing, isOneOff, allowedNanos);
  }

  private String outsideInfluence(Execution failing) {
    Run run = failing.run();
    boolean waitedInVain = failing.ending().cycle() == null && (failing.ending().stuck() != null || run.skippedTime());
    Thread foreign = waitedInVain ? executor.stage.foreignThread() : null;
    String cause = run.collectedGarbage()
      ? "the garbage collector"
      : foreign != null
        ? "thread " + foreign.getName() + ", which was started outside the test"
        : waitedInVain && run.wasWokenFromOutside()
          ? "a thread that was started outside the test"
          : null;
    if (cause == null) return null;
    return (
      "A run failed (" +
      failing.signature() +
      "), but the test depends on " +
      cause +
      ", and the scheduler does not control that." +
      Findings.USE_STRESS
    );
  }

  /** On real threads. */
  private boolean passesWhenRepeated(Execution failing, long allowedNanos) {
    return executor.follow(failing.schedule(), false, allowedNanos).hasPassed();
  }

  private boolean wasHurried(Execution failing, long allowedNanos) {
    boolean isSuspect = failing.run().mayHaveHurried() || failing.ending().type() == Ending.Type.LIVELOCK;
    if (patience > 1 || !isSuspect) return false;
    Ending patient = repeatPatiently(failing.schedule(), allowedNanos).ending();
    if (patient.type() == Ending.Type.STOPPED && failing.ending().stuck() == null) {
      findings.doubt =
        "A run failed (" +
        failing.signature() +
        ") when its clock was moved on while threads were busy, and took too long without that. Let the threads do less work, or use real threads: Repeat in the editor, or --mode stress.";
      return true;
    }
    if (patient.type() != Ending.Type.PASSED) return false;
    patience = GREAT_PATIENCE;
    return true;
  }

  private Execution repeatPatiently(Schedule schedule, long allowedNanos) {
    long bounded = Math.min(allowedNanos, MAX_PATIENT_NANOS);
    return executor.execute(
      Executor.settingsOf(schedule, GREAT_PATIENCE, false),
      new Guided(schedule.turns(), schedule.wakes()),
      bounded
    );
  }

  /** Libraries keep their statics from run to run. If that is the cause, a schedule that passed before fails now too. */
  private boolean stemsFromEarlierRuns(Execution failing, boolean isOneOff, long allowedNanos) {
    if (knownToPass == null) {
      if (!followsOtherTests || executor.reloadsEveryRun) return false;
      executor.reloadsEveryRun = true;
      boolean passesAfresh = passesWhenRepeated(failing, allowedNanos);
      executor.reloadsEveryRun = passesAfresh;
      return passesAfresh;
    }
    // A one-off has used up what an earlier run left behind.
    if (!isOneOff && !executor.follow(knownToPass, false, allowedNanos).ending().isFailure()) return false;
    if (executor.reloadsEveryRun) {
      findings.doubt =
        "The test passed once and then failed under the same schedule (" +
        failing.signature() +
        "), so it leaves something behind, such as a file, a port or a registration in the JDK. Clean that up at the end of the test.";
    } else {
      executor.reloadsEveryRun = true;
      findings.notes.add(
        "A library keeps state from one run to the next, so the libraries were loaded anew for each run, which is slower."
      );
    }
    return true;
  }
}
