package dev.interleave.hooks;

import java.util.UUID;

/** Stands between rewritten code and what differs from run to run or machine to machine: time, chance, the process. */
public final class SystemHooks {

  /** The same everywhere, so that a replay is too, and enough for the common pool to be parallel. */
  private static final int PROCESSORS = 4;

  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private SystemHooks() {}

  public static long nanoTime(boolean byProgram) {
    Probe probe = Probe.current();
    return probe == null ? System.nanoTime() : probe.nanoTime(byProgram);
  }

  public static long currentTimeMillis(boolean byProgram) {
    Probe probe = Probe.current();
    return probe == null ? System.currentTimeMillis() : probe.epochNanos(byProgram) / 1_000_000;
  }

  /** Corrects what the JVM told java.time of the nanoseconds since the given second. */
  public static long nanoTimeAdjustment(long offsetSeconds, long real) {
    Probe probe = Probe.current();
    return probe == null ? real : probe.epochNanos(true) - offsetSeconds * NANOS_PER_SECOND;
  }

  public static int availableProcessors(Runtime runtime) {
    return PROCESSORS;
  }

  public static UUID randomUuid(UUID real) {
    Probe probe = Probe.current();
    if (probe == null) return real;
    long version4 = (probe.randomBits() & ~0xF000L) | 0x4000L;
    long ietfVariant = (probe.randomBits() >>> 2) | Long.MIN_VALUE;
    return new UUID(version4, ietfVariant);
  }

  public static void collectingGarbage() {
    Probe probe = Probe.current();
    if (probe != null) probe.collectingGarbage();
  }

  public static void exitProcess(Runtime runtime, int status) {
    Probe probe = Probe.current();
    if (probe != null) probe.exitProcess(status);
  }

  /** A test's shutdown hooks would pile up, one set for each run. */
  public static boolean dropShutdownHook() {
    return Probe.current() != null;
  }
}
