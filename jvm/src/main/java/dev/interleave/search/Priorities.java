package dev.interleave.search;

import dev.interleave.engine.Strand;
import java.util.Arrays;
import java.util.List;

/** A priority for each thread, drawn when it is first needed. */
final class Priorities {

  private static final double UNSET = 0;

  private final Dice dice;
  private double[] byThread = new double[8];
  private double lowest = -1;

  Priorities(Dice dice) {
    this.dice = dice;
  }

  Strand highest(List<Strand> candidates) {
    Strand best = candidates.get(0);
    double top = of(best);
    for (int i = 1; i < candidates.size(); i++) {
      double priority = of(candidates.get(i));
      if (priority <= top) continue;
      top = priority;
      best = candidates.get(i);
    }
    return best;
  }

  boolean isSet(Strand strand) {
    return strand.id < byThread.length && byThread[strand.id] != UNSET;
  }

  void redraw(Strand strand) {
    set(strand, 1 + dice.fraction());
  }

  /** Below every other. */
  void demote(Strand strand) {
    set(strand, lowest--);
  }

  /** Below all that were never demoted, and anywhere among those that were. */
  void demoteAnywhere(Strand strand) {
    set(strand, -0.5 + dice.fraction() * lowest--);
  }

  void set(Strand strand, double priority) {
    if (strand.id >= byThread.length) byThread = Arrays.copyOf(byThread, strand.id * 2);
    byThread[strand.id] = priority;
  }

  private double of(Strand strand) {
    if (!isSet(strand)) redraw(strand);
    return byThread[strand.id];
  }
}
