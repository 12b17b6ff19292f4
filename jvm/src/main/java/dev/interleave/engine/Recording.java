package dev.interleave.engine;

import dev.interleave.api.Schedule.Turn;
import java.util.ArrayList;
import java.util.List;

/** The choices made in one run. */
public final class Recording {

  private record Ended(int thread, Point until, int arrival, boolean early) {}

  private final List<Ended> turns = new ArrayList<>();
  private final List<Integer> wakes = new ArrayList<>();
  private boolean beganEarly;
  private int preemptions;

  void endTurn(Strand strand, Point until, int arrival, boolean nextBeginsEarly) {
    turns.add(new Ended(strand.id, until, arrival, beganEarly));
    beganEarly = nextBeginsEarly;
    if (until != null) preemptions++;
  }

  void woke(int choice) {
    wakes.add(choice);
  }

  public int preemptions() {
    return preemptions;
  }

  public int size() {
    return turns.size();
  }

  public List<Turn> turns() {
    List<Turn> all = new ArrayList<>();
    for (Ended turn : turns)
      all.add(new Turn(turn.thread, turn.until == null ? null : turn.until.key(), turn.arrival, turn.early));
    return all;
  }

  public List<Integer> wakes() {
    return wakes;
  }
}
