package dev.interleave.explore;

import dev.interleave.api.ExploreOptions;
import dev.interleave.api.RunObserver;
import dev.interleave.api.Schedule;
import dev.interleave.api.Subject;
import dev.interleave.engine.Carriers;
import dev.interleave.engine.Ending;
import dev.interleave.engine.Points;
import dev.interleave.engine.Run;
import dev.interleave.engine.Strategy;
import dev.interleave.search.Guided;
import dev.interleave.trace.Story;
import java.util.Set;

/** Runs one test, again and again, from a fresh state, and keeps the time for the watchdog. */
final class Executor {

  /** The client takes a JVM that stays silent much longer than its limit for dead. */
  private static final long MAX_SETUP_NANOS = 20_000_000_000L;

  /** A run in progress, and when it must be over in real time if nothing has to be loaded. */
  record Running(Run run, long deadline) {
    boolean isOverdueBy(long nanos) {
      return System.nanoTime() - deadline - Math.min(run.quietNanos(), MAX_SETUP_NANOS) > nanos;
    }
  }

  final Stage stage;
  final ExploreOptions options;
  final RunObserver observer;
  final Points points;

  /** Loads the libraries anew for each run, because they keep state from one to the next. */
  boolean reloadsEveryRun;
  /** The same for a while; see {@link FirstUse}. */
  boolean retriesFirstUse;
  boolean needsRealThreads;
  volatile Running running;
  volatile boolean isAbandoned;

  private final Subject subject;
  private final long started = System.nanoTime();
  private long setupNanos;

  Executor(Stage stage, Subject subject, ExploreOptions options, RunObserver observer, Set<String> namedPoints) {
    this.stage = stage;
    this.subject = subject;
    this.options = options;
    this.observer = observer;
    points = new Points(stage.sites, namedPoints);
  }

  /** Real time since the start, less that spent on loading classes and the like. */
  long elapsedNanos() {
    return System.nanoTime() - started - Math.min(setupNanos, MAX_SETUP_NANOS);
  }

  boolean mustStop() {
    return isAbandoned || stage.isSpoiled || observer.isCancelled();
  }

  Execution execute(Run.Settings settings, Strategy strategy, long allowedNanos) {
    return execute(settings, strategy, allowedNanos, null);
  }

  /** Much faster, but code that asks the JVM about threads can tell. What such a run finds is checked on real threads. */
  Execution executeOnCarriers(Run.Settings settings, Strategy strategy, long allowedNanos) {
    return execute(settings, strategy, allowedNanos, needsRealThreads ? null : stage.carriers);
  }

  private Execution execute(Run.Settings settings, Strategy strategy, long allowedNanos, Carriers carriers) {
    observer.runStarting();
    stage.classes.reset((reloadsEveryRun || retriesFirstUse) && stage.isUsed);
    stage.isUsed = true;
    Run run = new Run(settings, strategy, points, carriers);
    running = new Running(run, System.nanoTime() + allowedNanos);
    Ending ending = run.execute(subject, stage.program.loader(), stage.jdk);
    running = null;
    setupNanos += run.quietNanos();
    if (run.leaksThreads()) stage.isSpoiled = true;
    return Execution.of(run, ending, stage.program);
  }

  Execution follow(Schedule schedule, boolean traces, long allowedNanos) {
    return execute(
      settingsOf(schedule, schedule.patience(), traces),
      new Guided(schedule.turns(), schedule.wakes()),
      allowedNanos
    );
  }

  static Run.Settings settingsOf(Schedule schedule, int patience, boolean traces) {
    return new Run.Settings(
      schedule.seed(),
      schedule.epochMillis(),
      patience,
      schedule.eager(),
      schedule.workLimit(),
      traces
    );
  }

  Story storyOf(Execution execution) {
    return new Story(stage.program, stage.operands, execution.run(), execution.ending());
  }
}
