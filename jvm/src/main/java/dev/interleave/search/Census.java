package dev.interleave.search;

import dev.interleave.engine.Point;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How often the runs so far came to each switch point. */
final class Census {

  static final class Tally {

    final Point point;
    /** In this run, by all threads. */
    int now;
    /** In the last run that came here at all. */
    int last;

    Tally(Point point) {
      this.point = point;
    }
  }

  /** In the order of discovery, which depends only on the seed. */
  final List<Tally> tallies = new ArrayList<>();
  private final Map<Point, Tally> byPoint = new HashMap<>();

  Tally count(Point point) {
    Tally tally = byPoint.get(point);
    if (tally == null) {
      tally = new Tally(point);
      byPoint.put(point, tally);
      tallies.add(tally);
    }
    tally.now++;
    return tally;
  }

  int arrivalsAt(Point point) {
    Tally tally = byPoint.get(point);
    return tally == null ? 0 : tally.now;
  }

  /** Returns the number of steps in the run that ended. */
  int endRun() {
    int steps = 0;
    for (Tally tally : tallies) {
      steps += tally.now;
      if (tally.now > 0) tally.last = tally.now;
      tally.now = 0;
    }
    return steps;
  }
}
