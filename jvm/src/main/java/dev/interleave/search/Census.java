package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Point;
import dev.interleave.engine.Strand;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How often the runs so far came to each switch point, and how many steps each thread took. */
final class Census {

  private static final long LARGE_PRIME = 1_000_003;

  static final class Tally {

    final Point point;
    final Landmarks landmarks = new Landmarks();
    /** In this run, by all threads. */
    int now;
    /** In the last run that came here at all. */
    int last;
    /** In any run. An arrival counts only while another thread could run, so most runs see fewer. */
    int most;
    /** A thread that has come here. */
    int thread;

    private int drawn;

    Tally(Point point) {
      this.point = point;
    }

    /** Goes through all arrivals before it repeats one, in an order that spreads them. */
    int nextArrival(Dice dice) {
      if (drawn == 0) drawn = 1 + dice.below(most);
      return 1 + (int) ((drawn++ * LARGE_PRIME) % most);
    }

    private void endRun() {
      if (now == 0) return;
      last = now;
      most = Math.max(most, now);
      now = 0;
      landmarks.endRun();
    }
  }

  /** In the order of discovery, which depends only on the seed. */
  final List<Tally> tallies = new ArrayList<>();
  private final Map<Point, Tally> byPoint = new HashMap<>();
  private int[] stepsNow = new int[0];
  private int[] stepsBefore = new int[0];

  void count(Decision decision) {
    Strand strand = decision.current;
    if (strand.id >= stepsNow.length) stepsNow = Arrays.copyOf(stepsNow, 2 * strand.id + 4);
    stepsNow[strand.id]++;
    if (decision.candidates.size() == 1) return;
    Tally tally = byPoint.get(decision.point);
    if (tally == null) {
      tally = new Tally(decision.point);
      byPoint.put(decision.point, tally);
      tallies.add(tally);
    }
    if (tally.now++ == 0) tally.thread = strand.id;
    tally.landmarks.observe(decision);
  }

  int arrivalsAt(Point point) {
    Tally tally = byPoint.get(point);
    return tally == null ? 0 : tally.now;
  }

  /** By the last run, the pending one included; at least 1. */
  int stepsLeft(Strand strand) {
    int before = strand.id < stepsBefore.length ? stepsBefore[strand.id] : 0;
    int now = strand.id < stepsNow.length ? stepsNow[strand.id] : 0;
    return Math.max(1, before - Math.max(0, now - 1));
  }

  /** Returns the number of steps in the run that ended, at which another thread could have run. */
  int endRun() {
    if (stepsNow.length > 0) stepsBefore = stepsNow;
    stepsNow = new int[0];
    int steps = 0;
    for (Tally tally : tallies) {
      steps += tally.now;
      tally.endRun();
    }
    return steps;
  }
}
