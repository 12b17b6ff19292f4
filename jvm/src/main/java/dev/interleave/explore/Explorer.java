package dev.interleave.explore;

import dev.interleave.api.ExploreOptions;
import dev.interleave.api.RunObserver;
import dev.interleave.api.Schedule;
import dev.interleave.api.Subject;
import dev.interleave.loading.Program;
import dev.interleave.result.Outcome;
import java.util.Set;

/** Runs a program's tests under the scheduler. It needs a JVM with the JDK patch, and must exist before the program loads. */
public final class Explorer {

  private final Stage stage;

  public Explorer(Program program) {
    stage = new Stage(program);
  }

  /** Searches for an interleaving in which the test fails. */
  public Outcome explore(Subject subject, ExploreOptions options, RunObserver observer) {
    Executor executor = new Executor(stage, subject, options, observer, Set.of());
    return Watchdog.supervise(new Search(executor), executor);
  }

  public Outcome replay(Subject subject, Schedule schedule, ExploreOptions options, RunObserver observer) {
    Executor executor = new Executor(stage, subject, options, observer, Replay.pointsOf(schedule));
    return Watchdog.supervise(new Replay(executor, schedule), executor);
  }

  /** Whether a thread could not be stopped, so that further tests need a new JVM. */
  public boolean isSpoiled() {
    return stage.isSpoiled;
  }
}
