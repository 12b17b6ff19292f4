package dev.interleave.result;

import java.util.List;

public record Failure(
  String kind,
  String message,
  String thread,
  String exception,
  String expected,
  String actual,
  List<Frame> stack,
  Integer preemptions,
  List<Step> steps,
  Integer omittedSteps,
  List<StuckThread> threads,
  List<String> cycle
) {
  public Failure withNothingThrown(String reason) {
    return new Failure(kind, reason, thread, null, null, null, stack, preemptions, steps, omittedSteps, threads, cycle);
  }

  public Failure withSteps(int preemptionCount, List<Step> shown, int omitted) {
    Integer cut = omitted > 0 ? omitted : null;
    return new Failure(
      kind,
      message,
      thread,
      exception,
      expected,
      actual,
      stack,
      preemptionCount,
      shown,
      cut,
      threads,
      cycle
    );
  }
}
