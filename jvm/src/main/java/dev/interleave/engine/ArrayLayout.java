package dev.interleave.engine;

import dev.interleave.hooks.Natives;

/** Where an array's elements are, as Unsafe addresses them. */
public record ArrayLayout(long base, int scale, char type) {
  private static final ArrayLayout REFERENCES = of(Object[].class, 'L');
  private static final ArrayLayout INTS = of(int[].class, 'I');
  private static final ArrayLayout LONGS = of(long[].class, 'J');
  private static final ArrayLayout BYTES = of(byte[].class, 'B');
  private static final ArrayLayout BOOLEANS = of(boolean[].class, 'Z');
  private static final ArrayLayout CHARS = of(char[].class, 'C');
  private static final ArrayLayout SHORTS = of(short[].class, 'S');
  private static final ArrayLayout DOUBLES = of(double[].class, 'D');
  private static final ArrayLayout FLOATS = of(float[].class, 'F');

  public static ArrayLayout of(Object array) {
    if (array instanceof Object[]) return REFERENCES;
    if (array instanceof int[]) return INTS;
    if (array instanceof long[]) return LONGS;
    if (array instanceof byte[]) return BYTES;
    if (array instanceof boolean[]) return BOOLEANS;
    if (array instanceof char[]) return CHARS;
    if (array instanceof short[]) return SHORTS;
    return array instanceof double[] ? DOUBLES : FLOATS;
  }

  long offsetOf(int index) {
    return base + (long) index * scale;
  }

  public long indexAt(long offset) {
    return (offset - base) / scale;
  }

  private static ArrayLayout of(Class<?> arrayType, char type) {
    return new ArrayLayout(Natives.arrayBaseOffset(arrayType), Natives.arrayIndexScale(arrayType), type);
  }
}
