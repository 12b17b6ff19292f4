package dev.interleave.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interleave.result.StressResult.Bar;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HistogramTest {

  @Test
  void eachBarCountsTheRunsWithinIt() {
    Random random = new Random(1);
    for (int round = 0; round < 200; round++) {
      long[] nanos = random
        .doubles(1 + random.nextInt(50), 5, 6 + random.nextInt(20))
        .mapToLong(power -> (long) Math.exp(power) | 1)
        .toArray();
      Histogram histogram = new Histogram();
      for (long each : nanos) histogram.add(each);
      List<Bar> bars = histogram.bars();
      assertTrue(bars.size() <= 24);
      assertEquals(nanos.length, bars.stream().mapToInt(Bar::runs).sum());
      for (Bar bar : bars) {
        assertEquals(
          Arrays.stream(nanos)
            .filter(each -> each / 1e6 >= bar.fromMillis() && each / 1e6 < bar.toMillis())
            .count(),
          bar.runs()
        );
      }
    }
  }
}
