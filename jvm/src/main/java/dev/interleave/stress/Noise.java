package dev.interleave.stress;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Delays threads at random, to widen the windows in which races happen. It spins and yields: to park would use up a
 * thread's permit, and to synchronize would hide the very bugs that are looked for.
 */
public final class Noise {

  private static final int[] ODDS = { 2, 4, 16, 128, 1024 };
  private static final int DELAYS_PER_RUN = 40;
  /** Longer than it takes to start a thread, so that a thread that began later can catch up. */
  private static final int MAX_DELAY_NANOS = 400_000;

  // Threads race on both, and a lost update costs no more than one extra delay.
  private static int odds = 1;
  private static int delaysLeft;

  private Noise() {}

  /** Rare delays reach deep into a long run, and frequent ones cover a short one, so each run draws its own odds. */
  static void beginRun() {
    odds = ODDS[ThreadLocalRandom.current().nextInt(ODDS.length)];
    delaysLeft = DELAYS_PER_RUN;
  }

  /** Rewritten code calls this. */
  public static void maybeDelay() {
    if (delaysLeft <= 0) return;
    ThreadLocalRandom random = ThreadLocalRandom.current();
    if (random.nextInt(odds) != 0) return;
    delaysLeft--;
    long end = System.nanoTime() + (random.nextInt(MAX_DELAY_NANOS) >> random.nextInt(4));
    do {
      Thread.yield();
    } while (System.nanoTime() - end < 0);
  }
}
