package dev.interleave.api;

import java.util.List;

/**
 * Limits and choices for exploring one test.
 *
 * @param strategy null for the portfolio; a single strategy's name is for benchmarks
 * @param debugging turns off every limit on real time, so that a breakpoint is not taken for a hang
 */
public record ExploreOptions(
  int runs,
  long millis,
  long seed,
  boolean eagerTimeouts,
  boolean reportRaces,
  List<String> ignoredRaces,
  String strategy,
  boolean debugging
) {}
