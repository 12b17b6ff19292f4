package dev.interleave.protocol;

import dev.interleave.frameworks.TestSubject.Presence;
import dev.interleave.result.Outcome;
import dev.interleave.result.StressResult;
import dev.interleave.result.SweepPoint;
import java.util.List;

/** What the runner sends. This mirrors server/run/jvm/protocol.ts, which says when each is sent. */
public sealed interface Event {
  int VERSION = 1;

  record Hello(int version, String token) implements Event {}

  record Tests(List<Test> tests) implements Event {}

  record Progress(int runs, boolean found) implements Event {}

  record Ended(
    Outcome outcome,
    StressResult stress,
    List<SweepPoint> sweep,
    String displayName,
    String output,
    Presence presence,
    boolean spoiled
  ) implements Event {}

  record Problem(String message, String remedy) implements Event {}

  record Crashed(String message, String stack) implements Event {}

  /** @param selector the index of the selector that found it */
  record Test(String id, int levels, boolean repeated, int selector) {}
}
