package dev.interleave.search;

import dev.interleave.api.Schedule.Turn;
import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Preempts at a few given places only, and orders the threads at random. */
final class Sparing extends Randomized {

  private final Predicate<Decision> preempts;
  private final Priorities priorities;

  private Sparing(Dice dice, Predicate<Decision> preempts) {
    super(dice);
    this.preempts = preempts;
    priorities = new Priorities(dice);
  }

  /** Where the given turns ended, whichever thread gets there first. */
  static Sparing at(Dice dice, List<Turn> preempted) {
    List<Turn> remaining = new ArrayList<>(preempted);
    return new Sparing(dice, decision -> takeTurnEndingAt(decision, remaining));
  }

  static Sparing atStep(Dice dice, int step) {
    int[] steps = { 0 };
    return new Sparing(dice, decision -> !decision.isNested && steps[0]++ == step);
  }

  @Override
  public Strand pick(Decision decision) {
    if (decision.point != null && (decision.candidates.size() == 1 || !preempts.test(decision))) {
      return decision.current;
    }
    priorities.turnEnded(decision.current);
    return priorities.highest(decision.candidates);
  }

  private static boolean takeTurnEndingAt(Decision decision, List<Turn> turns) {
    for (int i = 0; i < turns.size(); i++) {
      if (decision.arrival != turns.get(i).arrival() || !decision.point.key().equals(turns.get(i).until())) continue;
      turns.remove(i);
      return true;
    }
    return false;
  }
}
