package dev.interleave.search;

import dev.interleave.engine.Point;
import dev.interleave.engine.Strand;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How often the runs so far came to each switch point. */
final class Census {

  private static final long LARGE_PRIME = 1_000_003;
  private static final int LONG_UNCHANGED = 8;
  private static final int MAX_LANDMARKS = 32;

  static final class Tally {

    final Point point;
    /** In this run, by all threads. */
    int now;
    /** In the last run that came here at all. */
    int last;
    /** In any run. An arrival counts only while another thread could run, so most runs see fewer. */
    int most;
    /** A thread that has come here. */
    int thread;
    /** Arrivals around which a value changed that had long stayed the same: a loop's rare rounds. */
    List<Integer> landmarks = List.of();

    private List<Integer> newLandmarks = new ArrayList<>(0);
    private long value;
    private int unchangedFor;
    private int drawn;

    Tally(Point point) {
      this.point = point;
    }

    /** Goes through all arrivals before it repeats one, in an order that spreads them. */
    int nextArrival(Dice dice) {
      if (drawn == 0) drawn = 1 + dice.below(most);
      return 1 + (int) ((drawn++ * LARGE_PRIME) % most);
    }

    private void observe(long seen) {
      if (seen != value && unchangedFor >= LONG_UNCHANGED && newLandmarks.size() < MAX_LANDMARKS) {
        // A write shows what it wrote only at its next arrival.
        newLandmarks.add(point.writes ? now - 1 : now);
      }
      unchangedFor = seen == value ? unchangedFor + 1 : 0;
      value = seen;
    }

    private void endRun() {
      if (now == 0) return;
      last = now;
      most = Math.max(most, now);
      if (!newLandmarks.isEmpty()) {
        landmarks = newLandmarks;
        newLandmarks = new ArrayList<>(0);
      }
      now = 0;
      unchangedFor = 0;
    }
  }

  /** In the order of discovery, which depends only on the seed. */
  final List<Tally> tallies = new ArrayList<>();
  private final Map<Point, Tally> byPoint = new HashMap<>();

  private int[] stepsNow = new int[0];
  private int[] stepsBefore = new int[0];

  /** Also where no other thread could run. */
  void countStep(Strand strand) {
    if (strand.id >= stepsNow.length) stepsNow = Arrays.copyOf(stepsNow, 2 * strand.id + 4);
    stepsNow[strand.id]++;
  }

  /** By the last run, the pending one included; at least 1. */
  int stepsLeft(Strand strand) {
    int before = strand.id < stepsBefore.length ? stepsBefore[strand.id] : 0;
    int now = strand.id < stepsNow.length ? stepsNow[strand.id] : 0;
    return Math.max(1, before - Math.max(0, now - 1));
  }

  void count(Strand strand, Point point) {
    Tally tally = byPoint.get(point);
    if (tally == null) {
      tally = new Tally(point);
      byPoint.put(point, tally);
      tallies.add(tally);
    }
    if (tally.now++ == 0) tally.thread = strand.id;
    tally.observe(strand.pendingValue());
  }

  int arrivalsAt(Point point) {
    Tally tally = byPoint.get(point);
    return tally == null ? 0 : tally.now;
  }

  /** Returns the number of steps in the run that ended. */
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
