package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;
import dev.interleave.engine.Strategy;
import java.util.ArrayList;
import java.util.List;

/** Now and then ends a wait before its time, and leaves the other choices to another strategy. */
final class EagerWaking extends Randomized {

  private final Strategy others;
  private final double chance;
  private int remaining;

  EagerWaking(Dice dice, Strategy others, int expectedSteps) {
    super(dice);
    this.others = others;
    remaining = dice.below(4);
    chance = dice.chance(0.5) ? 0.3 : 2.0 / (expectedSteps + 4);
  }

  @Override
  public Strand pick(Decision decision) {
    Strand usual = others.pick(decision);
    if (remaining == 0 || !dice.chance(chance)) return usual;
    List<Strand> waiting = new ArrayList<>();
    for (Strand strand : decision.live) if (strand.canWakeEarly()) waiting.add(strand);
    if (waiting.isEmpty()) return usual;
    remaining--;
    return dice.oneOf(waiting);
  }

  @Override
  public boolean wakesSpuriously() {
    if (remaining == 0 || !dice.chance(0.3)) return false;
    remaining--;
    return true;
  }
}
