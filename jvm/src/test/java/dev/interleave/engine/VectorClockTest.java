package dev.interleave.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import org.junit.jupiter.api.Test;

class VectorClockTest {

  private static final int CLOCKS = 4;
  private static final int THREADS = 9;

  @Test
  void joinsLikeAPlainMaximum() {
    VectorClock[] clocks = new VectorClock[CLOCKS];
    for (int i = 0; i < CLOCKS; i++) clocks[i] = new VectorClock();
    int[][] models = new int[CLOCKS][THREADS];
    Random random = new Random(1);
    for (int step = 0; step < 20_000; step++) {
      int own = random.nextInt(CLOCKS);
      if (random.nextInt(4) == 0) {
        int thread = random.nextInt(THREADS);
        clocks[own].tick(thread);
        models[own][thread]++;
      } else {
        int other = random.nextInt(CLOCKS);
        clocks[own].join(clocks[other]);
        for (int i = 0; i < THREADS; i++) models[own][i] = Math.max(models[own][i], models[other][i]);
      }
      for (int i = 0; i < THREADS; i++) assertEquals(models[own][i], clocks[own].get(i));
    }
  }
}
