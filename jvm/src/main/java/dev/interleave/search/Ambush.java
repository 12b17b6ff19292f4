package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Point;
import dev.interleave.engine.Strand;

/**
 * Like PCT, but it draws its changes among places in the code instead of among steps. A line that runs once is then as
 * likely to be interrupted as a loop that runs ten thousand times, or one that a hundred threads run.
 */
final class Ambush extends Randomized {

  private final Census census;
  private final Priorities priorities;
  private final Point[] places;
  /** Which arrival at the place is held up; 0 for each of them. */
  private final int[] arrivals;

  Ambush(Dice dice, Census census, int count) {
    super(dice);
    this.census = census;
    priorities = new Priorities(dice);
    places = new Point[census.tallies.isEmpty() ? 0 : count];
    arrivals = new int[places.length];
    for (int i = 0; i < places.length; i++) {
      Census.Tally tally = dice.oneOf(census.tallies);
      places[i] = tally.point;
      arrivals[i] = chooseArrival(tally);
      // Holding a thread up shows the most if the others have not yet run.
      if (i == 0 && dice.chance(0.5)) priorities.favour(tally.thread);
    }
  }

  private int chooseArrival(Census.Tally tally) {
    if (!tally.landmarks.isEmpty() && dice.chance(0.4)) return dice.oneOf(tally.landmarks);
    return switch (dice.below(8)) {
      case 0 -> 1;
      case 1 -> tally.most;
      case 2 -> 0;
      case 3 -> 1 + dice.below(tally.last);
      default -> tally.nextArrival(dice);
    };
  }

  @Override
  public Strand pick(Decision decision) {
    if (decision.point == null) priorities.turnEnded(decision.current);
    for (int i = 0; i < places.length; i++) {
      if (
        places[i] != decision.point || (arrivals[i] != 0 && arrivals[i] != census.arrivalsAt(decision.point))
      ) continue;
      if (dice.chance(0.75)) priorities.demote(decision.current);
      else priorities.demoteAnywhere(decision.current);
    }
    return priorities.highest(decision.candidates);
  }
}
