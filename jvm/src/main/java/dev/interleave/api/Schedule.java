package dev.interleave.api;

import java.util.List;

/**
 * All that is needed to run one interleaving again: the part of a replay file that the explorer reads.
 *
 * @param seed of the JDK's random numbers and identity hashes
 * @param epochMillis the wall clock at the start of the run
 * @param patience how long busy threads may run before virtual time moves on, as a factor
 * @param workLimit rounds of loops after which the run counts as endless, or 0
 * @param eager whether waits may wake spuriously
 * @param wakes the choices made about waking, in order: which thread a {@code notify} woke, or whether an {@code await} woke by itself
 * @param outcome identifies the failure, to tell it from another one
 */
public record Schedule(
  int seed,
  long epochMillis,
  int patience,
  long workLimit,
  boolean eager,
  List<Turn> turns,
  List<Integer> wakes,
  String outcome
) {
  /**
   * One thread runs until it arrives at a point for the given time, or, with no point, until it cannot go on.
   *
   * @param thread threads are numbered in the order of their creation, and the test's own is 0
   * @param early the turn begins by cutting the thread's wait short
   */
  public record Turn(int thread, String until, int arrival, boolean early) {}
}
