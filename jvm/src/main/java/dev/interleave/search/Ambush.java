package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Point;
import dev.interleave.engine.Strand;
import dev.interleave.search.Landmarks.Landmark;

/**
 * Like PCT, but it draws its changes among places in the code instead of among steps. A line that runs once is then as
 * likely to be interrupted as a loop that runs ten thousand times, or one that a hundred threads run.
 */
final class Ambush extends Randomized {

  private static final int ANY = -1;

  /** With any thread, the arrivals of all are counted together. */
  private record Trap(Point point, int thread, int arrival) {}

  private final Census census;
  private final Priorities priorities;
  private final Trap[] traps;

  Ambush(Dice dice, Census census, int count) {
    super(dice);
    this.census = census;
    priorities = new Priorities(dice);
    traps = new Trap[census.tallies.isEmpty() ? 0 : count];
    for (int i = 0; i < traps.length; i++) {
      Census.Tally tally = dice.oneOf(census.tallies);
      traps[i] = trapAt(tally);
      // Holding a thread up shows the most if the others have not yet run.
      if (i == 0 && traps[i].thread != ANY) priorities.favour(traps[i].thread);
      else if (i == 0 && dice.chance(0.5)) priorities.favour(tally.thread);
    }
  }

  @Override
  public Strand pick(Decision decision) {
    if (decision.point == null) priorities.turnEnded(decision.current);
    for (Trap trap : traps) {
      if (trap.point != decision.point || !springs(trap, decision)) continue;
      if (dice.chance(0.75)) priorities.demote(decision.current);
      else priorities.demoteAnywhere(decision.current);
    }
    return priorities.highest(decision.candidates);
  }

  private Trap trapAt(Census.Tally tally) {
    if (!tally.landmarks.known.isEmpty() && dice.chance(0.4)) {
      Landmark landmark = dice.oneOf(tally.landmarks.known);
      return new Trap(tally.point, landmark.thread(), landmark.arrival());
    }
    int arrival = switch (dice.below(8)) {
      case 0 -> 1;
      case 1 -> tally.most;
      case 2 -> ANY;
      case 3 -> 1 + dice.below(tally.last);
      default -> tally.nextArrival(dice);
    };
    return new Trap(tally.point, ANY, arrival);
  }

  private boolean springs(Trap trap, Decision decision) {
    if (trap.thread != ANY) return trap.thread == decision.current.id && trap.arrival == decision.arrival;
    return trap.arrival == ANY || trap.arrival == census.arrivalsAt(decision.point);
  }
}
