package dev.interleave.explore;

import dev.interleave.engine.Run;

/**
 * Libraries keep their statics, so a race in their lazy initialisation could happen only once. When the first run shows
 * threads meeting at one, the next runs load the libraries anew, for as long as that is affordable.
 */
final class FirstUse {

  private static final int MAX_RUNS = 40;
  private static final int SHARE_OF_THE_TIME = 4;

  private final Executor executor;
  private long deadline;

  FirstUse(Executor executor) {
    this.executor = executor;
  }

  void afterPass(Run run, int runs, long limitNanos) {
    if (runs == 1 && run.conflictedOnLibraryStatic()) {
      executor.retriesFirstUse = true;
      deadline = System.nanoTime() + limitNanos / SHARE_OF_THE_TIME;
    } else if (runs > MAX_RUNS || System.nanoTime() - deadline > 0) {
      executor.retriesFirstUse = false;
    }
  }
}
