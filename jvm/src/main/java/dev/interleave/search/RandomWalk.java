package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;

/** At each point, with a fixed chance, hands over to any thread. */
final class RandomWalk extends Randomized {

  private final double switchChance;

  RandomWalk(Dice dice, double switchChance) {
    super(dice);
    this.switchChance = switchChance;
  }

  @Override
  public Strand pick(Decision decision) {
    if (decision.point != null && !dice.chance(switchChance)) return decision.current;
    return decision.candidates.get(dice.below(decision.candidates.size()));
  }
}
