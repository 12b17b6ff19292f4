package dev.interleave.search;

import dev.interleave.engine.Strand;
import dev.interleave.engine.StrandSet;
import java.util.Arrays;

/** A priority for each thread, drawn when it is first needed. */
final class Priorities {

  private static final double UNSET = 0;
  private static final int TURNS_PER_PERIOD = 1_000;
  private static final int FAIR_TURNS = 50;
  /** So few are sooner compared again than remembered. */
  private static final int FEW = 8;

  private final Dice dice;
  private double[] byThread = new double[8];
  private double lowest = -1;
  private int turns;
  /** The highest of its rivals, until a priority changes. */
  private Strand leader;
  private StrandSet rivals;

  Priorities(Dice dice) {
    this.dice = dice;
  }

  Strand highest(StrandSet candidates) {
    if (leader != null && candidates.contains(leader) && rivals.containsAll(candidates)) return leader;
    Strand best = null;
    double top = Double.NEGATIVE_INFINITY;
    for (Strand candidate : candidates) {
      double priority = of(candidate);
      if (priority <= top) continue;
      top = priority;
      best = candidate;
    }
    if (candidates.size() > FEW) {
      leader = best;
      rivals = candidates.copy();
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
    leader = null;
  }

  private double of(Strand strand) {
    if (!isSet(strand)) redraw(strand);
    return byThread[strand.id];
  }
}
