package dev.interleave.protocol;

import dev.interleave.api.ExploreOptions;
import dev.interleave.api.Schedule;
import dev.interleave.frameworks.Selector;
import dev.interleave.stress.StressOptions;
import java.util.List;

/** What the client sends. This mirrors server/run/jvm/protocol.ts, which says when each is sent. */
public sealed interface Command {
  record Open(
    List<String> classpath,
    List<String> projectPaths,
    List<String> testClasses,
    boolean explore,
    boolean noise
  ) implements Command {}

  record Discover(List<Selector> selectors) implements Command {}

  record Explore(Target target, ExploreOptions options) implements Command {}

  record Replay(Target target, ExploreOptions options, Schedule schedule) implements Command {}

  record Stress(Target target, StressOptions options) implements Command {}

  record Cancel() implements Command {}

  /** Stands for a command that could not be read, so that it is answered in its turn. */
  record Malformed(String problem) implements Command {}

  record Target(String id, List<Integer> invocation) {}
}
