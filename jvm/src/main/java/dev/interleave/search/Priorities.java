package dev.interleave.search;

import dev.interleave.engine.Strand;
import dev.interleave.engine.StrandSet;
import java.util.Arrays;

/** A priority for each thread, drawn when it is first needed. */
final class Priorities {

  private static final double UNSET = 0;
  private static final int TURNS_PER_PERIOD = 1_000;
  private static final int FAIR_TURNS = 50;

  private final Dice dice;
  private double[] byThread = new double[8];
  private double lowest = -1;
  private int turns;
  /** For each word of a set of threads, the highest of some rivals, until a priority in that word changes. */
  private Strand[] leaders = new Strand[1];
  private long[] rivals = new long[1];

  Priorities(Dice dice) {
    this.dice = dice;
  }

  Strand highest(StrandSet candidates) {
    if (leaders.length < candidates.wordCount()) {
      leaders = Arrays.copyOf(leaders, candidates.wordCount());
      rivals = Arrays.copyOf(rivals, leaders.length);
    }
    Strand best = null;
    for (int word = 0; word < candidates.wordCount(); word++) {
      if (candidates.wordAt(word) != 0) best = higher(best, highestIn(candidates, word));
    }
    return best;
  }

  private Strand highestIn(StrandSet candidates, int word) {
    long members = candidates.wordAt(word);
    Strand best = leaders[word];
    if (best != null && (members & StrandSet.bitOf(best)) != 0 && (members & ~rivals[word]) == 0) return best;
    best = null;
    for (long bits = members; bits != 0; bits &= bits - 1) best = higher(best, candidates.lowestIn(word, bits));
    // A thread that runs alone for a moment, as when it holds a lock, must not push out what is known of the others.
    if (Long.bitCount(members) > 1) {
      leaders[word] = best;
      rivals[word] = members;
    }
    return best;
  }

  private Strand higher(Strand best, Strand other) {
    double priority = of(other);
    return best == null || priority > of(best) ? other : best;
  }

  private boolean isSet(Strand strand) {
    return strand.id < byThread.length && byThread[strand.id] != UNSET;
  }

  void redraw(Strand strand) {
    set(strand, 1 + dice.fraction());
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
    set(strand, lowest--);
  }

  /** Below all that were never demoted, and anywhere among those that were. */
  void demoteAnywhere(Strand strand) {
    set(strand, -0.5 + dice.fraction() * lowest--);
  }

  /** Above every other. Only before the first choice. */
  void favour(int thread) {
    set(thread, 2);
  }

  private void set(Strand strand, double priority) {
    set(strand.id, priority);
    if (StrandSet.wordOf(strand) < leaders.length) leaders[StrandSet.wordOf(strand)] = null;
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
