package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;

/**
 * Partial-order sampling (Yuan, Yang and Gu, 2018): each pending action has a random priority, which is drawn again when
 * an action that conflicts with it has been taken.
 */
final class PartialOrderSampling extends Randomized {

  private final Priorities priorities;

  PartialOrderSampling(Dice dice) {
    super(dice);
    priorities = new Priorities(dice);
  }

  @Override
  public Strand pick(Decision decision) {
    priorities.redraw(decision.current);
    Strand next = priorities.highest(decision.candidates);
    for (Strand other : decision.candidates) if (other != next && next.conflictsWith(other)) priorities.redraw(other);
    return next;
  }
}
