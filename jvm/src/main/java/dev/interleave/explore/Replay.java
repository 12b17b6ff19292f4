package dev.interleave.explore;

import dev.interleave.api.Schedule;
import dev.interleave.engine.Ending;
import dev.interleave.result.Outcome;
import dev.interleave.search.Guided;
import java.util.HashSet;
import java.util.Set;

/**
 * Runs a stored schedule. It was recorded in a JVM whose caches and libraries earlier runs had warmed, so the first
 * attempts here may stray from it; each of them warms this JVM for the next.
 */
final class Replay implements Job {

  private static final int WARM_ATTEMPTS = 4;
  private static final long MILLI = 1_000_000;

  private final Executor executor;
  private final Schedule schedule;
  private final Findings findings;
  private String divergence;

  Replay(Executor executor, Schedule schedule) {
    this.executor = executor;
    this.schedule = schedule;
    findings = new Findings(executor);
  }

  static Set<String> pointsOf(Schedule schedule) {
    Set<String> keys = new HashSet<>();
    for (Schedule.Turn turn : schedule.turns()) if (turn.until() != null) keys.add(turn.until());
    return keys;
  }

  @Override
  public Outcome perform() {
    Execution shown = attempt();
    String shownDivergence = divergence;
    // Even a faithful first attempt has steps that only a cold JVM takes. Under a debugger each attempt would stop at the breakpoints again.
    boolean isDone = executor.options.debugging() && isFaithful(shown);
    for (
      int i = 1;
      i <= WARM_ATTEMPTS && !isDone && !executor.mustStop() && (shown.hasPassed() || shown.ending().isFailure());
      i++
    ) {
      executor.reloadsEveryRun = i == WARM_ATTEMPTS;
      Execution next = attempt();
      isDone = isFaithful(next);
      if (isDone || rank(next, divergence) > rank(shown, shownDivergence)) {
        shown = next;
        shownDivergence = divergence;
        executor.observer.keepOutput();
      }
    }
    return report(shown, shownDivergence);
  }

  @Override
  public Outcome abandon(String reason) {
    findings.doubt = reason;
    return findings.outcome();
  }

  private Execution attempt() {
    Guided guided = new Guided(schedule.turns(), schedule.wakes());
    long allowedNanos = Math.min(executor.options.millis(), Integer.MAX_VALUE) * MILLI;
    Execution execution = executor.execute(
      Executor.settingsOf(schedule, Math.max(1, schedule.patience()), true),
      guided,
      allowedNanos
    );
    divergence = guided.divergence();
    if (findings.runs == 0) executor.observer.keepOutput();
    findings.runs = 1;
    return execution;
  }

  private boolean isFaithful(Execution execution) {
    return divergence == null && failsAlike(execution);
  }

  private boolean failsAlike(Execution execution) {
    return execution.signature() != null && execution.signature().equals(schedule.outcome());
  }

  /** Any other failure may be left-over state from the first attempt, so only that one's counts. */
  private int rank(Execution execution, String strayed) {
    if (failsAlike(execution)) return strayed == null ? 4 : 3;
    return execution.hasPassed() && strayed == null ? 1 : 0;
  }

  private Outcome report(Execution execution, String strayed) {
    Ending ending = execution.ending();
    findings.nanos = executor.elapsedNanos();
    findings.addRaces(execution);
    if (ending.isFailure()) {
      findings.failure = executor.storyOf(execution).failure();
      findings.schedule = execution.schedule();
      String other = "The test now fails differently: it was " + schedule.outcome() + ".";
      if (strayed != null) {
        findings.replayed = new Outcome.Replayed(
          "diverged",
          failsAlike(execution) ? strayed + " The test still fails in the same place." : strayed
        );
      } else {
        findings.replayed = failsAlike(execution)
          ? new Outcome.Replayed("reproduced", null)
          : new Outcome.Replayed("diverged", other);
      }
    } else if (execution.hasPassed()) {
      if (findings.hasRaceToReport(execution)) findings.racySteps = executor.storyOf(execution).steps();
      findings.replayed = new Outcome.Replayed(strayed == null ? "gone" : "diverged", strayed);
    } else if (ending.type() == Ending.Type.SKIPPED) {
      findings.skipReason = ending.thrown().getMessage();
    } else {
      findings.doubt = ending.reason() != null ? ending.reason() : "The replay did not end within its time limit.";
    }
    return findings.outcome();
  }
}
