package dev.interleave.engine;

import java.util.Arrays;

/** For each thread, how much of its history happens before the clock's owner. */
final class VectorClock {

  private int[] times = new int[4];
  /** A clock that has all of this one's history, so that a thread which takes its own lock again has nothing to merge. */
  private VectorClock coveredBy;

  int get(int thread) {
    return thread < times.length ? times[thread] : 0;
  }

  void tick(int thread) {
    raise(thread, get(thread) + 1);
  }

  void raise(int thread, int time) {
    if (thread >= times.length) times = Arrays.copyOf(times, Math.max(thread + 1, times.length + times.length / 2));
    if (time > times[thread]) times[thread] = time;
    coveredBy = null;
  }

  void join(VectorClock other) {
    if (other.coveredBy == this) return;
    other.coveredBy = this;
    if (coveredBy != other) coveredBy = null;
    int[] theirs = other.times;
    if (theirs.length > times.length) times = Arrays.copyOf(times, theirs.length);
    int[] ours = times;
    for (int i = 0; i < theirs.length; i++) ours[i] = Math.max(ours[i], theirs[i]);
  }
}
