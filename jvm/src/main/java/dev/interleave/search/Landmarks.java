package dev.interleave.search;

import dev.interleave.engine.Cell;
import dev.interleave.engine.Decision;
import java.util.ArrayList;
import java.util.List;

/**
 * The rare rounds of a loop at one point: where a value changes that had long stayed the same, or where one of many
 * locations is the one that another thread wants too.
 */
final class Landmarks {

  record Landmark(int thread, int arrival) {}

  private record Visit(Landmark at, Cell cell) {}

  private static final int LONG_UNCHANGED = 8;
  private static final int MAX_LANDMARKS = 32;
  private static final int MAX_VISITS = 20_000;
  /** Of the visits, at most one in this many. */
  private static final int RARE = 4;

  /** From the last run that had any. */
  List<Landmark> known = List.of();

  private final List<Landmark> found = new ArrayList<>(0);
  private final List<Visit> visits = new ArrayList<>(0);
  private long value;
  private int unchangedFor;

  void observe(Decision decision) {
    int thread = decision.current.id;
    long seen = decision.current.pendingValue();
    // A write shows what it wrote only at its next arrival.
    if (seen != value && unchangedFor >= LONG_UNCHANGED) {
      add(new Landmark(thread, decision.arrival - (decision.point.writes ? 1 : 0)));
    }
    unchangedFor = seen == value ? unchangedFor + 1 : 0;
    value = seen;

    Cell cell = decision.current.pendingCell();
    boolean isNewCell = cell != null && (visits.isEmpty() || visits.get(visits.size() - 1).cell != cell);
    if (isNewCell && visits.size() < MAX_VISITS) visits.add(new Visit(new Landmark(thread, decision.arrival), cell));
  }

  void endRun() {
    int contended = 0;
    for (Visit visit : visits) if (visit.cell.isContended()) contended++;
    if (contended * RARE <= visits.size()) for (Visit visit : visits) if (visit.cell.isContended()) add(visit.at);
    if (!found.isEmpty()) known = List.copyOf(found);
    found.clear();
    visits.clear();
    unchangedFor = 0;
  }

  private void add(Landmark landmark) {
    if (found.size() < MAX_LANDMARKS) found.add(landmark);
  }
}
