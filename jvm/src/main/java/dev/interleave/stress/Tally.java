package dev.interleave.stress;

import dev.interleave.result.Failure;
import dev.interleave.result.Frame;
import dev.interleave.result.StressResult;
import dev.interleave.result.StressResult.Group;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The runs of one test so far. The thread that repeats it writes here, and the one that watches reads. */
final class Tally {

  private static final int MAX_GROUPS = 50;

  private final Histogram histogram = new Histogram();
  private final Map<String, Group> groups = new LinkedHashMap<>();
  private int runs;
  private int failures;
  private long slowestNanos;

  /** @param failure null for a run that passed */
  synchronized void add(long nanos, Failure failure) {
    runs++;
    histogram.add(nanos);
    slowestNanos = Math.max(slowestNanos, nanos);
    if (failure == null) return;
    failures++;
    String cause = causeOf(failure);
    Group group = groups.get(cause);
    if (group != null) groups.put(cause, new Group(group.count() + 1, group.firstRun(), group.failure()));
    else if (groups.size() < MAX_GROUPS) groups.put(cause, new Group(1, runs, failure));
  }

  synchronized int runs() {
    return runs;
  }

  synchronized int failures() {
    return failures;
  }

  synchronized long slowestNanos() {
    return slowestNanos;
  }

  /** Null if no run failed. */
  synchronized Failure firstFailure() {
    return groups.isEmpty() ? null : groups.values().iterator().next().failure();
  }

  synchronized StressResult result(StressOptions options) {
    List<Group> sorted = new ArrayList<>(groups.values());
    sorted.sort((one, other) -> other.count() - one.count());
    return new StressResult(failures, sorted, histogram.bars(), options.noise(), options.freshStatics());
  }

  /** The same throw at the same line is one cause, whatever values its message shows. */
  private static String causeOf(Failure failure) {
    String what = failure.kind() + " " + failure.exception() + " ";
    for (Frame frame : failure.stack() == null ? List.<Frame>of() : failure.stack()) {
      if (frame.project()) return what + frame.className() + ":" + frame.line();
    }
    return what + failure.message().replaceAll("@\\p{XDigit}+|\\d+", "");
  }
}
