package dev.interleave.engine;

import dev.interleave.hooks.Natives;

/** Reads memory by address, so that hooks need not pass values. Types are descriptor letters, with L for all references. */
final class Values {

  private Values() {}

  static Object reference(Object holder, long offset) {
    return Natives.getReference(holder, offset);
  }

  static long bits(Object holder, long offset, char type) {
    return switch (type) {
      case 'Z', 'B' -> Natives.getByte(holder, offset);
      case 'C', 'S' -> Natives.getShort(holder, offset);
      case 'J', 'D' -> Natives.getLong(holder, offset);
      default -> Natives.getInt(holder, offset);
    };
  }

  static Object boxed(Object holder, long offset, char type) {
    if (type == 'L') return reference(holder, offset);
    long bits = bits(holder, offset, type);
    return switch (type) {
      case 'Z' -> Boolean.valueOf(bits != 0);
      case 'C' -> Character.valueOf((char) bits);
      case 'F' -> Float.valueOf(Float.intBitsToFloat((int) bits));
      case 'D' -> Double.valueOf(Double.longBitsToDouble(bits));
      default -> Long.valueOf(bits);
    };
  }
}
