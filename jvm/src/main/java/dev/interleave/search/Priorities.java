package dev.interleave.search;

import dev.interleave.engine.Strand;
import java.util.Arrays;
import java.util.List;

/** A priority for each thread, drawn when it is first needed. */
final class Priorities {

  private static final double UNSET = 0;
  private static final int TURNS_PER_PERIOD = 1_000;
  private static final int FAIR_TURNS = 50;

  private final Dice dice;
  private double[] byThread = new double[8];
  private double lowest = -1;
  private int turns;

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

  private boolean isSet(Strand strand) {
    return strand.id < byThread.length && byThread[strand.id] != UNSET;
  }

  void redraw(Strand strand) {
    set(strand.id, 1 + dice.fraction());
  }

  /**
   * A thread that spins steps back. Now and then so do those that block, or two that keep waking each other would starve a
   * third for ever.
   */
  void turnEnded(Strand strand) {
    if (strand.isRunnable() || ++turns % TURNS_PER_PERIOD >= TURNS_PER_PERIOD - FAIR_TURNS) demote(strand);
  }

  /** Below every other. */
  void demote(Strand strand) {
    set(strand.id, lowest--);
  }

  /** Below all that were never demoted, and anywhere among those that were. */
  void demoteAnywhere(Strand strand) {
    set(strand.id, -0.5 + dice.fraction() * lowest--);
  }

  /** Above every other. */
  void favour(int thread) {
    set(thread, 2);
  }

  private void set(int thread, double priority) {
    if (thread >= byThread.length) byThread = Arrays.copyOf(byThread, thread * 2);
    byThread[thread] = priority;
  }

  private double of(Strand strand) {
    if (!isSet(strand)) redraw(strand);
    return byThread[strand.id];
  }
}
