package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;
import java.util.Arrays;

/**
 * Probabilistic concurrency testing (Burckhardt et al., 2010): the thread of highest priority runs, and at a few random
 * steps it is demoted. Unlike in the paper, a thread that spins is demoted too.
 */
final class Pct extends Randomized {

  private final Priorities priorities;
  private final int[] changes;
  private int step;
  private int nextChange;

  Pct(Dice dice, int changeCount, int expectedSteps) {
    super(dice);
    priorities = new Priorities(dice);
    changes = new int[changeCount];
    for (int i = 0; i < changeCount; i++) changes[i] = dice.below(expectedSteps + 1);
    Arrays.sort(changes);
  }

  @Override
  public Strand pick(Decision decision) {
    if (decision.point == null) {
      priorities.turnEnded(decision.current);
    } else if (nextChange < changes.length && step++ >= changes[nextChange]) {
      nextChange++;
      priorities.demote(decision.current);
    }
    return priorities.highest(decision.candidates);
  }
}
