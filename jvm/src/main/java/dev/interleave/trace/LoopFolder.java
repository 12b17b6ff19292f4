package dev.interleave.trace;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Stands one step for the middle rounds of a long loop. What matters happens as it begins, ends or is preempted. */
final class LoopFolder {

  private static final int ROUNDS_KEPT_AT_EACH_END = 2;
  private static final int MIN_STEPS_FOLDED = 16;
  private static final int MAX_STEPS_PER_ROUND = 64;

  private LoopFolder() {}

  static List<Draft> fold(List<Draft> steps) {
    List<Draft> folded = new ArrayList<>();
    for (int start = 0; start < steps.size(); ) start += addLoopOrStep(steps.subList(start, steps.size()), folded);
    return folded;
  }

  /** Returns how many steps it has dealt with. */
  private static int addLoopOrStep(List<Draft> steps, List<Draft> folded) {
    for (int length = 1; length <= MAX_STEPS_PER_ROUND; length++) {
      int end = length;
      while (end < steps.size() && areAlike(steps.get(end), steps.get(end - length))) end++;
      int middleRounds = end / length - 2 * ROUNDS_KEPT_AT_EACH_END;
      if (middleRounds < 2 || middleRounds * length < MIN_STEPS_FOLDED) continue;
      int from = ROUNDS_KEPT_AT_EACH_END * length;
      int to = from + middleRounds * length;
      folded.addAll(steps.subList(0, from));
      folded.add(standIn(steps.subList(from, to), length));
      return to;
    }
    folded.add(steps.get(0));
    return 1;
  }

  private static Draft standIn(List<Draft> middle, int length) {
    Draft first = middle.get(0);
    Draft loop = new Draft(first.thread, "loop", "");
    loop.className = first.className;
    loop.method = first.method;
    loop.file = first.file;
    loop.line = first.line;
    loop.value = String.valueOf(length);
    loop.repeats = middle.size() / length;
    return loop;
  }

  private static boolean areAlike(Draft one, Draft other) {
    return (
      one.line == other.line &&
      one.preempted == other.preempted &&
      one.op.equals(other.op) &&
      one.thread.equals(other.thread) &&
      Objects.equals(one.className, other.className)
    );
  }
}
