package dev.interleave.explore;

import dev.interleave.api.Schedule;
import dev.interleave.engine.RaceLog;
import dev.interleave.result.Failure;
import dev.interleave.result.Outcome;
import dev.interleave.result.Step;
import dev.interleave.trace.RaceReport;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What a job has found so far, and the verdict that follows from it. */
final class Findings {

  /** The remedy that ends a doubt about something the scheduler does not control. */
  static final String USE_STRESS = " Run it with real threads instead: Repeat in the editor, or --mode stress.";

  final List<String> notes = new ArrayList<>();
  int runs;
  long nanos;
  Failure failure;
  Schedule schedule;
  List<Step> racySteps;
  Outcome.Replayed replayed;
  String skipReason;
  String doubt;

  private final Executor executor;
  private final RaceReport races;
  private final Set<List<Object>> knownPairs = new HashSet<>();

  Findings(Executor executor) {
    this.executor = executor;
    races = new RaceReport(executor.stage.operands, executor.options.ignoredRaces());
  }

  boolean hasRaceToReport(Execution execution) {
    if (!executor.options.reportRaces()) return false;
    for (RaceLog.Entry entry : execution.run().races.entries()) if (!races.isIgnored(entry)) return true;
    return false;
  }

  /** True if any of the run's races is new. */
  synchronized boolean addRaces(Execution execution) {
    if (!executor.options.reportRaces()) return false;
    boolean anyNew = false;
    for (RaceLog.Entry entry : execution.run().races.entries()) {
      if (knownPairs.add(List.of(entry.first(), entry.second()))) anyNew |= races.add(entry);
    }
    return anyNew;
  }

  synchronized Outcome outcome() {
    List<String> blindSpots = executor.stage.rewriter.blindSpots();
    if (doubt == null && !blindSpots.isEmpty()) {
      doubt = "Part of the code ran unwatched: " + String.join("; ", blindSpots) + ".";
    }
    String verdict =
      failure != null
        ? "failed"
        : skipReason != null
          ? "skipped"
          : !races.races().isEmpty()
            ? "racy"
            : doubt != null
              ? "inconclusive"
              : "passed";
    String reason = verdict.equals("skipped") ? skipReason : verdict.equals("inconclusive") ? doubt : null;
    List<String> allNotes = new ArrayList<>(notes);
    if (verdict.equals("racy") && doubt != null) allNotes.add(doubt);
    return new Outcome(
      verdict,
      runs,
      nanos / 1_000_000,
      reason,
      allNotes.isEmpty() ? null : allNotes,
      failure,
      races.races(),
      failure == null ? racySteps : null,
      replayed,
      schedule
    );
  }
}
