package dev.interleave.explore;

import dev.interleave.api.ExploreOptions;
import dev.interleave.engine.Ending;
import dev.interleave.engine.Run;
import dev.interleave.engine.Seeds;
import dev.interleave.result.Outcome;
import dev.interleave.search.Portfolio;

/** Runs a test under the portfolio until it fails or a limit is reached. */
final class Search implements Job {

  private static final long MILLI = 1_000_000;
  /** The run that is under way when time is up may finish, or an endless one could pass unnoticed. */
  private static final long GRACE_NANOS = 1_000 * MILLI;
  private static final long MIN_WORK_LIMIT = 2_000_000;
  private static final int RUNAWAY_FACTOR = 1_000;
  private static final int RUNS_WITHOUT_THREADS = 5;
  /** Some runs have real threads, for a test that looks for its threads in the JVM's lists. */
  private static final int RUNS_PER_REAL_RUN = 50;

  private final Executor executor;
  private final ExploreOptions options;
  private final Findings findings;
  private final SecondOpinion secondOpinion;
  private final FirstUse firstUse;
  private final Portfolio portfolio;
  private final long epochMillis = System.currentTimeMillis();

  private Execution firstRacy;
  private boolean hasStartedThreads;
  private long mostWork = -1;
  private long longestNanos;

  Search(Executor executor) {
    this.executor = executor;
    options = executor.options;
    findings = new Findings(executor);
    secondOpinion = new SecondOpinion(executor, findings);
    firstUse = new FirstUse(executor);
    portfolio = new Portfolio(options.seed(), options.strategy(), options.eagerTimeouts());
  }

  @Override
  public Outcome perform() {
    Execution failing = search();
    if (failing != null) new Explanation(executor, findings, allowance()).explainFailure(failing);
    else if (firstRacy != null && !executor.mustStop()) {
      new Explanation(executor, findings, allowance()).explainRace(firstRacy);
    }
    if (failing == null && findings.doubt == null && executor.stage.isSpoiled) {
      findings.doubt =
        "A thread of the test kept running after its run had ended, so no further run could be trusted. Let the thread end, or do not catch Error in its loop.";
    }
    return findings.outcome();
  }

  @Override
  public Outcome abandon(String reason) {
    findings.doubt = reason;
    return findings.outcome();
  }

  private Execution search() {
    while (findings.runs < options.runs() && (findings.runs == 0 || remainingNanos() > 0) && !executor.mustStop()) {
      executor.points.applyPromotions();
      long before = executor.elapsedNanos();
      Execution execution = executeNext();
      findings.nanos = executor.elapsedNanos();
      if (findings.runs == 0 || !execution.hasPassed()) executor.observer.keepOutput();
      if (endsWithoutVerdict(execution)) return null;
      longestNanos = Math.max(longestNanos, findings.nanos - before);

      boolean hasFailed = execution.ending().isFailure();
      if (hasFailed ? !secondOpinion.upholds(execution, allowance()) : secondOpinion.doubtsRaces(execution)) {
        if (findings.doubt != null) return null;
        mostWork = -1;
        continue;
      }
      executor.observer.searched(++findings.runs);
      if (findings.addRaces(execution) && firstRacy == null) firstRacy = execution;
      if (hasFailed) return execution;
      secondOpinion.notePass(execution);
      firstUse.afterPass(execution.run(), findings.runs, limitNanos());
      mostWork = Math.max(mostWork, execution.run().work());
      hasStartedThreads |= execution.run().startedAnyThread();
      if (!hasStartedThreads && findings.runs == RUNS_WITHOUT_THREADS) break;
    }
    if (!hasStartedThreads && findings.runs > 0) {
      findings.notes.add("The test started no threads, so there was nothing to interleave.");
    }
    if (findings.runs == 0) findings.doubt = "No run was completed.";
    return null;
  }

  private Execution executeNext() {
    long allowedNanos = Math.max(remainingNanos(), GRACE_NANOS + 3 * longestNanos);
    return findings.runs % RUNS_PER_REAL_RUN == 0
      ? executor.execute(nextSettings(), portfolio.next(), allowedNanos)
      : executor.executeOnCarriers(nextSettings(), portfolio.next(), allowedNanos);
  }

  private boolean endsWithoutVerdict(Execution execution) {
    Ending ending = execution.ending();
    if (ending.type() == Ending.Type.SKIPPED && findings.runs == 0) {
      findings.skipReason = ending.thrown().getMessage();
    } else if (ending.type() == Ending.Type.LOST) {
      findings.doubt = ending.reason();
    } else if (ending.type() != Ending.Type.STOPPED) {
      return false;
    } else if (findings.runs == 0 && executor.observer.isCancelled()) {
      findings.doubt = "Cancelled before the first run had ended.";
    } else if (execution.run().work() > 10 * mostWork && !executor.observer.isCancelled()) {
      findings.doubt =
        "Run " +
        (findings.runs + 1) +
        " had not ended when the time limit of " +
        options.millis() / 1000.0 +
        " s was reached" +
        Watchdog.placeIn(ending.thrown().getStackTrace(), executor.stage.program::isProjectClass) +
        ". If the test is only long, make it do less or raise the limit; otherwise it loops for ever.";
    }
    return true;
  }

  private Run.Settings nextSettings() {
    int seed = (int) Seeds.mix(Seeds.mix(options.seed()) + findings.runs);
    long workLimit = mostWork < 0 ? 0 : Math.max(MIN_WORK_LIMIT * secondOpinion.patience(), mostWork * RUNAWAY_FACTOR);
    return new Run.Settings(seed, epochMillis, secondOpinion.patience(), options.eagerTimeouts(), workLimit, false);
  }

  private long limitNanos() {
    return Math.min(options.millis(), Long.MAX_VALUE / MILLI / 4) * MILLI;
  }

  private long remainingNanos() {
    return limitNanos() - executor.elapsedNanos();
  }

  /** For one more run that repeats an earlier one. */
  private long allowance() {
    return 5 * GRACE_NANOS + 10 * longestNanos;
  }
}
