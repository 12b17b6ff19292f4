package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;

/**
 * Picks each thread in proportion to the steps that it has left, which makes all interleavings about equally likely (Zhao,
 * Wolff, Mathur and Roychoudhury, 2025). A plain random walk would end a short thread long before a long one.
 */
final class UniformWalk extends Randomized {

  private final Census census;

  UniformWalk(Dice dice, Census census) {
    super(dice);
    this.census = census;
  }

  @Override
  public Strand pick(Decision decision) {
    int total = 0;
    for (Strand strand : decision.candidates) total += census.stepsLeft(strand);
    int lot = dice.below(total);
    for (Strand strand : decision.candidates) {
      lot -= census.stepsLeft(strand);
      if (lot < 0) return strand;
    }
    throw new IllegalStateException("The lot lies beyond the total");
  }
}
