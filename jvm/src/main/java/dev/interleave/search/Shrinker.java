package dev.interleave.search;

import dev.interleave.api.Schedule.Turn;
import java.util.ArrayList;
import java.util.List;

/**
 * Takes preemptions out of a failing schedule for as long as it still fails in the same way: first in large ranges, as
 * in delta debugging (Zeller and Hildebrandt, 2002), then one by one.
 */
public final class Shrinker {

  /** Runs schedules. */
  public interface Trial {
    /** The turns that were really taken if the run failed in the same way, or else null. */
    List<Turn> attempt(List<Turn> turns);

    /** The last attempt is the best so far. */
    void keepLast();

    boolean hasTimeLeft();
  }

  private final Trial trial;
  private List<Turn> best;

  private Shrinker(List<Turn> failing, Trial trial) {
    this.trial = trial;
    best = failing;
  }

  public static List<Turn> shrink(List<Turn> failing, Trial trial) {
    Shrinker shrinker = new Shrinker(failing, trial);
    for (int size = Integer.highestOneBit(failing.size()); size > 1; size /= 2) shrinker.sweep(size);
    boolean improved = true;
    while (improved) improved = shrinker.sweep(1) || shrinker.tryKeepingOne();
    return shrinker.best;
  }

  static int preemptionsIn(List<Turn> turns) {
    int count = 0;
    for (Turn turn : turns) if (turn.until() != null) count++;
    return count;
  }

  /** From the end, since what follows the decisive switch is the easiest to lose. */
  private boolean sweep(int size) {
    boolean improved = false;
    for (int end = best.size(); end > 0 && trial.hasTimeLeft(); end = Math.min(end - size, best.size())) {
      int start = Math.max(0, end - size);
      if (preemptionsIn(best.subList(start, end)) == 0) continue;
      improved |=
        accept(merged(start, end, false)) || accept(merged(start, end, true)) || accept(uninterrupted(start, end));
    }
    return improved;
  }

  /** Several preemptions may each need the others, though one of them would do alone. */
  private boolean tryKeepingOne() {
    if (preemptionsIn(best) < 2) return false;
    for (int i = 0; i < best.size() && trial.hasTimeLeft(); i++) {
      Turn kept = best.get(i);
      if (kept.until() == null) continue;
      List<Turn> turns = new ArrayList<>();
      for (Turn turn : best.subList(0, i))
        if (turn.thread() != kept.thread() || turn.until() == null) turns.add(open(turn));
      turns.add(kept);
      for (Turn turn : best.subList(i + 1, best.size())) if (turn.thread() != kept.thread()) turns.add(open(turn));
      if (accept(turns)) return true;
    }
    return false;
  }

  /** Joins each preempted turn in the range with its thread's next one: at the earlier place, or at the later. */
  private List<Turn> merged(int start, int end, boolean atTheLater) {
    List<Turn> turns = new ArrayList<>(best);
    for (int i = end - 1; i >= start; i--) {
      Turn turn = turns.get(i);
      if (turn.until() == null) continue;
      int next = i + 1;
      while (next < turns.size() && turns.get(next).thread() != turn.thread()) next++;
      if (atTheLater && i > 0) {
        turns.remove(i);
      } else {
        Turn following = next < turns.size() ? turns.remove(next) : open(turn);
        turns.set(i, new Turn(turn.thread(), following.until(), following.arrival(), turn.early()));
      }
    }
    return turns;
  }

  private List<Turn> uninterrupted(int start, int end) {
    List<Turn> turns = new ArrayList<>(best);
    for (int i = start; i < end; i++) turns.set(i, open(turns.get(i)));
    return turns;
  }

  private static Turn open(Turn turn) {
    return new Turn(turn.thread(), null, 0, turn.early());
  }

  private boolean accept(List<Turn> candidate) {
    List<Turn> taken = trial.hasTimeLeft() ? trial.attempt(candidate) : null;
    if (taken == null) return false;
    int saved = preemptionsIn(best) - preemptionsIn(taken);
    if (saved < 0 || (saved == 0 && taken.size() >= best.size())) return false;
    best = taken;
    trial.keepLast();
    return true;
  }
}
