package dev.interleave.session;

import dev.interleave.api.ExploreOptions;
import dev.interleave.api.RunObserver;
import dev.interleave.api.Schedule;
import dev.interleave.api.SetupProblem;
import dev.interleave.api.Subject;
import dev.interleave.loading.Program;
import dev.interleave.result.Outcome;

/** Holds the place of the scheduler, which this build lacks. */
final class Explorer {

  Explorer(Program program) {}

  Outcome explore(Subject subject, ExploreOptions options, RunObserver observer) {
    throw new SetupProblem("This build has no explorer.", "Use stress mode.");
  }

  Outcome replay(Subject subject, Schedule schedule, ExploreOptions options, RunObserver observer) {
    return explore(subject, options, observer);
  }

  boolean isSpoiled() {
    return false;
  }
}
