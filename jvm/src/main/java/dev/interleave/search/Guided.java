package dev.interleave.search;

import dev.interleave.api.Schedule.Turn;
import dev.interleave.engine.Decision;
import dev.interleave.engine.Strand;
import dev.interleave.engine.Strategy;
import java.util.List;

/**
 * Follows a schedule as far as the program allows, and notes where it first could not. It goes on all the same, because
 * shrinking tries schedules that no run has produced. Past the end it preempts nobody.
 */
public final class Guided implements Strategy {

  private final List<Turn> turns;
  private final List<Integer> wakes;
  private int turn;
  private int wake;
  private String divergence;

  public Guided(List<Turn> turns, List<Integer> wakes) {
    this.turns = turns;
    this.wakes = wakes;
  }

  /** Null if the run kept to the whole schedule. Ask after the run. */
  public String divergence() {
    if (divergence == null && turn < turns.size() - 1) {
      diverge("the test ended while " + (turns.size() - 1 - turn) + " more turns were expected");
    }
    return divergence;
  }

  @Override
  public Strand pick(Decision decision) {
    if (turn >= turns.size()) return decision.point != null ? decision.current : nextInLine(decision);
    Turn present = turns.get(turn);
    if (decision.point != null) {
      boolean hasArrived = decision.arrival >= present.arrival() && decision.point.key().equals(present.until());
      if (!hasArrived) return decision.current;
    } else if (present.until() != null) {
      diverge(
        decision.current.thread.getName() +
          " was to run until \"" +
          present.until() +
          "\", but blocked or ended without getting there"
      );
    }
    while (++turn < turns.size()) {
      Turn next = turns.get(turn);
      Strand strand = find(decision.live, next.thread());
      if (strand != null && (strand.isRunnable() || (next.early() && strand.canWakeEarly()))) return strand;
      diverge(
        (strand == null ? "thread number " + next.thread() : strand.thread.getName()) +
          " was to run next, but " +
          (strand == null ? "is not alive" : "is blocked")
      );
    }
    return decision.point != null ? decision.current : nextInLine(decision);
  }

  @Override
  public Strand wake(List<Strand> waiters) {
    Strand recorded = wake < wakes.size() ? find(waiters, wakes.get(wake++)) : null;
    return recorded != null ? recorded : waiters.get(0);
  }

  @Override
  public boolean wakesSpuriously() {
    return wake < wakes.size() && wakes.get(wake++) == 1;
  }

  private void diverge(String what) {
    if (divergence == null) divergence = "In turn " + (turn + 1) + " of " + turns.size() + ", " + what + ".";
  }

  private static Strand find(Iterable<Strand> strands, int id) {
    for (Strand strand : strands) if (strand.id == id) return strand;
    return null;
  }

  private static Strand nextInLine(Decision decision) {
    for (Strand strand : decision.candidates) if (strand.id > decision.current.id) return strand;
    return decision.candidates.get(0);
  }
}
