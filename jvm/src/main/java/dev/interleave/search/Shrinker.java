package dev.interleave.search;

import dev.interleave.api.Schedule.Turn;
import dev.interleave.engine.Point;
import dev.interleave.engine.Recording;
import dev.interleave.engine.Strategy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Takes preemptions out of a failing schedule for as long as it still fails in the same way: first in large ranges, as
 * in delta debugging (Zeller and Hildebrandt, 2002), then one by one.
 */
public final class Shrinker {

  /** Runs the test. */
  public interface Trial {
    /** The choices that were really made if the run failed in the same way, or else null. */
    Recording attempt(Strategy strategy);

    /** The last attempt is the best so far. */
    void keepLast();

    boolean hasTimeLeft();
  }

  private static final int REORDERINGS_PER_PREEMPTION = 8;
  private static final int MAX_REORDERINGS = 60;
  private static final int MAX_MOVED = 20;
  private static final int MAX_QUICK_TRIES = 6;
  private static final int MAX_STEPS_TRIED = 24;

  private final Dice dice = new Dice(0);
  private final Trial trial;
  private Recording recording;
  private List<Turn> best;

  private Shrinker(Recording failing, Trial trial) {
    this.trial = trial;
    recording = failing;
    best = failing.turns();
  }

  /** The result is the last attempt that the trial was told to keep. */
  public static void shrink(Recording failing, Trial trial) {
    Shrinker shrinker = new Shrinker(failing, trial);
    shrinker.tryEachOfTheProjectsAlone();
    for (int size = Integer.highestOneBit(shrinker.best.size()); size > 1; size /= 2) shrinker.sweep(size);
    boolean improved = true;
    while (improved) improved = shrinker.sweep(1) || shrinker.tryFewerInAnotherOrder();
    shrinker.tryOneAnywhere();
    shrinker.moveToCallers();
  }

  /** Most bugs need just one, and at a line of the project's, so this often saves all the rest. */
  private void tryEachOfTheProjectsAlone() {
    Set<String> tried = new HashSet<>();
    for (Turn turn : best) {
      if (recording.preemptions() < 2 || tried.size() == MAX_QUICK_TRIES) return;
      if (turn.until() != null && !turn.until().contains(Point.CALL_SEPARATOR) && tried.add(turn.until())) {
        accept(Sparing.at(dice, List.of(turn)));
      }
    }
  }

  /** The one that would do may be none of those that the search happened on. */
  private void tryOneAnywhere() {
    for (int step = 0; step < MAX_STEPS_TRIED && recording.preemptions() > 1; step++) {
      accept(Sparing.atStep(dice, step));
    }
  }

  /** A switch at the project's line is easier to read than one inside the JDK's code. */
  private void moveToCallers() {
    for (int i = 0; i < best.size() && recording.preemptions() <= MAX_MOVED; i++) {
      Turn coarse = recording.coarseTurns().get(i);
      if (coarse.arrival() == best.get(i).arrival() && Objects.equals(coarse.until(), best.get(i).until())) continue;
      List<Turn> turns = new ArrayList<>(best);
      turns.set(i, coarse);
      Recording taken = attempt(new Guided(turns, recording.wakes()));
      if (taken != null && taken.preemptions() <= recording.preemptions()) keep(taken);
    }
  }

  private static int preemptionsIn(List<Turn> turns) {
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

  /** Some preemptions only undo an unlucky order of threads, which no edit of the turns would mend. */
  private boolean tryFewerInAnotherOrder() {
    List<Turn> preempted = best
      .stream()
      .filter(turn -> turn.until() != null)
      .toList();
    if (preempted.size() < 2) return false;
    for (int i = 0; i < REORDERINGS_PER_PREEMPTION * preempted.size() && i < MAX_REORDERINGS; i++) {
      List<Turn> kept = new ArrayList<>(List.of(preempted.get(i % preempted.size())));
      for (int more = i < 2 * preempted.size() ? 0 : dice.below(preempted.size() - 1); more > 0; more--) {
        kept.add(dice.oneOf(preempted));
      }
      if (accept(Sparing.at(dice, kept))) return true;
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
    return accept(new Guided(candidate, recording.wakes()));
  }

  private boolean accept(Strategy candidate) {
    Recording taken = attempt(candidate);
    if (taken == null) return false;
    int saved = recording.preemptions() - taken.preemptions();
    if (saved < 0 || (saved == 0 && taken.size() >= recording.size())) return false;
    keep(taken);
    return true;
  }

  private Recording attempt(Strategy strategy) {
    return trial.hasTimeLeft() ? trial.attempt(strategy) : null;
  }

  private void keep(Recording taken) {
    recording = taken;
    best = taken.turns();
    trial.keepLast();
  }
}
