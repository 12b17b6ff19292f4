package dev.interleave.search;

import dev.interleave.engine.Seeds;
import java.util.List;

/** Seeded random numbers that are the same on every JDK, and pass through no hooks. */
final class Dice {

  private long state;

  Dice(long seed) {
    state = Seeds.mix(seed);
  }

  long next() {
    return Seeds.mix(state++);
  }

  /** From 0 up to, but not including, 1. */
  double fraction() {
    return (next() >>> 11) * 0x1.0p-53;
  }

  int below(int bound) {
    return (int) (fraction() * bound);
  }

  boolean chance(double probability) {
    return fraction() < probability;
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }
}
