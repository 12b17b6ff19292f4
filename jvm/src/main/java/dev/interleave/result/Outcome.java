package dev.interleave.result;

import dev.interleave.api.Schedule;
import java.util.List;

/**
 * What exploring or replaying one test found. The records of this package mirror server/run/result.ts; a null
 * component is left out of the JSON.
 *
 * @param schedule with a failure
 */
public record Outcome(
  String verdict,
  int runs,
  long millis,
  String reason,
  List<String> notes,
  Failure failure,
  List<Race> races,
  List<Step> steps,
  Replayed replayed,
  Schedule schedule
) {
  public record Replayed(String status, String detail) {}
}
