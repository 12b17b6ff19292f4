package dev.interleave.stress;

import java.util.List;

/** @param threads the thread counts to sweep, each with the whole of the limits; empty for no sweep */
public record StressOptions(
  int runs,
  long millis,
  boolean untilFailure,
  boolean noise,
  boolean freshStatics,
  List<Integer> threads
) {}
