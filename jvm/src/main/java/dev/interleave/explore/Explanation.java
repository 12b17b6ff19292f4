package dev.interleave.explore;

import dev.interleave.api.Schedule;
import dev.interleave.engine.Recording;
import dev.interleave.engine.Strategy;
import dev.interleave.search.Shrinker;
import java.util.List;
import java.util.function.Predicate;

/** Shrinks the run in which something was found, and runs it once more with a trace. */
final class Explanation {

  private static final long SHRINK_NANOS = 3_000_000_000L;
  private static final int MAX_ATTEMPTS = 1_500;
  /** These gain the most, so they may take longer. */
  private static final int FIRST_ATTEMPTS = 12;

  private final Executor executor;
  private final Findings findings;
  private final long allowedNanos;

  Explanation(Executor executor, Findings findings, long allowedNanos) {
    this.executor = executor;
    this.findings = findings;
    this.allowedNanos = allowedNanos;
  }

  void explainFailure(Execution failing) {
    // Should the rest hang, this much is known.
    findings.schedule = failing.schedule();
    findings.failure = executor.storyOf(failing).failure();
    Predicate<Execution> failsAlike = execution -> failing.signature().equals(execution.signature());
    Execution traced = shrinkAndTrace(failing, failsAlike);
    if (traced == null && !executor.reloadsEveryRun) {
      // It may need a library's first use.
      executor.reloadsEveryRun = true;
      traced = shrinkAndTrace(failing, failsAlike);
    }
    if (traced == null) {
      findings.notes.add(
        "The failure did not come back under the same schedule, so its steps cannot be shown. The test may depend on something outside the scheduler's control, such as files or SecureRandom."
      );
      return;
    }
    executor.observer.keepOutput();
    findings.addRaces(traced);
    findings.schedule = traced.schedule();
    findings.failure = executor.storyOf(traced).failure();
  }

  void explainRace(Execution racy) {
    Execution traced = shrinkAndTrace(racy, execution -> execution.hasPassed() && findings.hasRaceToReport(execution));
    if (traced != null) findings.racySteps = executor.storyOf(traced).steps();
  }

  /** Null if the schedule does not show it again. */
  private Execution shrinkAndTrace(Execution found, Predicate<Execution> showsIt) {
    if (executor.mustStop()) return null;
    long deadline = executor.elapsedNanos() + SHRINK_NANOS;
    Schedule original = found.schedule();
    Schedule[] best = { original };
    Shrinker.shrink(
      found.run().recording(),
      new Shrinker.Trial() {
        private int attempts;
        private Execution last;

        @Override
        public Recording attempt(Strategy strategy) {
          attempts++;
          Execution execution = executor.executeOnCarriers(
            Executor.settingsOf(original, original.patience(), false),
            strategy,
            allowedNanos
          );
          last = execution;
          return showsIt.test(execution) ? execution.run().recording() : null;
        }

        @Override
        public void keepLast() {
          best[0] = last.schedule();
        }

        @Override
        public boolean hasTimeLeft() {
          long overtime = attempts < FIRST_ATTEMPTS ? SHRINK_NANOS : 0;
          return attempts < MAX_ATTEMPTS && executor.elapsedNanos() < deadline + overtime && !executor.mustStop();
        }
      }
    );
    for (Schedule schedule : List.of(best[0], original)) {
      Execution traced = executor.mustStop() ? null : executor.follow(schedule, true, allowedNanos);
      if (traced != null && showsIt.test(traced)) return traced;
    }
    return null;
  }
}
