package dev.interleave.stress;

import dev.interleave.result.StressResult.Bar;
import java.util.ArrayList;
import java.util.List;

/** Counts run times in constant memory. The scale is logarithmic, as a first run may take 1,000 times a later one. */
final class Histogram {

  private static final int BUCKETS_PER_DOUBLING = 8;
  private static final int MAX_BARS = 24;

  private final int[] buckets = new int[Long.SIZE * BUCKETS_PER_DOUBLING];

  void add(long nanos) {
    buckets[(int) ((Math.log(Math.max(1, nanos)) / Math.log(2)) * BUCKETS_PER_DOUBLING)]++;
  }

  /** Adjoining bars, from the quickest run to the slowest. */
  List<Bar> bars() {
    int start = 0;
    int end = buckets.length;
    while (start < end && buckets[start] == 0) start++;
    while (end > start && buckets[end - 1] == 0) end--;
    int width = (end - start + MAX_BARS - 1) / MAX_BARS;
    List<Bar> bars = new ArrayList<>();
    for (int from = start; from < end; from += width) {
      int runs = 0;
      for (int i = from; i < Math.min(from + width, end); i++) runs += buckets[i];
      bars.add(new Bar(millisAt(from), millisAt(from + width), runs));
    }
    return bars;
  }

  private static double millisAt(int bucket) {
    return Math.pow(2, (double) bucket / BUCKETS_PER_DOUBLING) / 1e6;
  }
}
