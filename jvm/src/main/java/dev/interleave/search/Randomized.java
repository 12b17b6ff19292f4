package dev.interleave.search;

import dev.interleave.engine.Strand;
import dev.interleave.engine.Strategy;
import java.util.List;

/** A strategy that draws its choices. */
abstract class Randomized implements Strategy {

  final Dice dice;

  Randomized(Dice dice) {
    this.dice = dice;
  }

  @Override
  public Strand wake(List<Strand> waiters) {
    return dice.oneOf(waiters);
  }
}
