package dev.interleave.engine;

import dev.interleave.api.Schedule.Turn;
import java.util.ArrayList;
import java.util.List;

/** The choices made in one run. */
public final class Recording {

  /** A thread's arrival at a point. */
  private record Stop(Point point, int arrival) {}

  /** The outer stop is where the call into java.util.concurrent began, if the turn ended inside one. */
  private record Ended(int thread, Stop stop, Stop outer, boolean early) {
    Turn endingAt(Stop end) {
      return end == null ? new Turn(thread, null, 0, early) : new Turn(thread, end.point.key(), end.arrival, early);
    }
  }

  private final List<Ended> turns = new ArrayList<>();
  private final List<Integer> wakes = new ArrayList<>();
  private Point operationPoint;
  private int operationArrival;
  private boolean beganEarly;
  private int preemptions;

  void beginOperation(Point point, int arrival) {
    operationPoint = point;
    operationArrival = arrival;
  }

  void endTurn(Strand strand, Point until, int arrival, boolean nextBeginsEarly) {
    Stop stop = until == null ? null : new Stop(until, arrival);
    Stop outer = until == null || operationPoint == null ? stop : new Stop(operationPoint, operationArrival);
    turns.add(new Ended(strand.id, stop, outer, beganEarly));
    operationPoint = null;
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
    for (Ended turn : turns) all.add(turn.endingAt(turn.stop));
    return all;
  }

  /** The same turns, with each preemption inside java.util.concurrent moved to the start of its call. */
  public List<Turn> coarseTurns() {
    List<Turn> all = new ArrayList<>();
    for (Ended turn : turns) all.add(turn.endingAt(turn.outer));
    return all;
  }

  public List<Integer> wakes() {
    return wakes;
  }
}
