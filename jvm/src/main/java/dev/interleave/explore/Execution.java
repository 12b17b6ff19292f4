package dev.interleave.explore;

import dev.interleave.api.Schedule;
import dev.interleave.engine.Ending;
import dev.interleave.engine.Run;
import dev.interleave.loading.Program;
import dev.interleave.result.Failure;
import dev.interleave.result.Failures;
import dev.interleave.result.Frame;
import java.util.regex.Pattern;

/** A finished run. The signature tells its failure from others, and is null if it did not fail. */
record Execution(Run run, Ending ending, String signature) {
  private static final Pattern LAMBDA_NUMBER = Pattern.compile("\\$r?\\d+$");

  static Execution of(Run run, Ending ending, Program program) {
    return new Execution(run, ending, ending.isFailure() ? signatureOf(ending, program) : null);
  }

  boolean hasPassed() {
    return ending.type() == Ending.Type.PASSED;
  }

  Schedule schedule() {
    Run.Settings settings = run.settings;
    long workLimit = ending.type() == Ending.Type.RUNAWAY ? settings.workLimit() : 0;
    return new Schedule(
      settings.seed(),
      settings.epochMillis(),
      settings.patience(),
      workLimit,
      settings.eager(),
      run.recording().turns(),
      run.recording().wakes(),
      signature
    );
  }

  /** Without the message, whose numbers change as the schedule shrinks, or the line, which moves with edits. */
  private static String signatureOf(Ending ending, Program program) {
    if (ending.stuck() != null) return ending.type() == Ending.Type.DEADLOCK ? "deadlock" : "livelock";
    Failure failure = Failures.of(ending.thrown(), "", program::isProjectClass);
    for (Frame frame : failure.stack()) {
      if (frame.project()) {
        return (
          failure.exception() +
          " in " +
          frame.className() +
          "." +
          LAMBDA_NUMBER.matcher(frame.method()).replaceFirst("")
        );
      }
    }
    return failure.exception();
  }
}
