package dev.interleave.engine;

public final class Seeds {

  private Seeds() {}

  /** Spreads nearby numbers over all 64 bits, with the constants of SplitMix64 (Steele, Lea and Flood, 2014). */
  public static long mix(long value) {
    long bits = value + 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }
}
