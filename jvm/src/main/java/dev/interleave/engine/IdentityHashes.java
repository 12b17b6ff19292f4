package dev.interleave.engine;

import dev.interleave.hooks.Natives;

/**
 * Gives objects identity hashes that depend only on the seed and on where their thread is, so that hash tables order
 * them the same way in a replay. HotSpot keeps the hash in the object's header and fills it in when first asked; this
 * fills it in first. Where the header looks unfamiliar, the JVM's own hashes are used.
 */
final class IdentityHashes {

  private static final int HASH_MASK = 0x7FFF_FFFF;
  private static final int LOCK_BITS = 7;
  private static final int UNLOCKED = 1;
  private static final long ENUM_NAME = Natives.objectFieldOffset(Enum.class, "name");
  private static final int SHIFT = findShift();

  private IdentityHashes() {}

  static int of(Object object, Strand asking, int seed) {
    long header = SHIFT < 0 ? 0 : Natives.getLong(object, 0);
    if ((header & LOCK_BITS) != UNLOCKED) return System.identityHashCode(object);
    int hash = (int) (header >>> SHIFT) & HASH_MASK;
    if (hash != 0) return hash;
    if (asking.quietDepth > 0) return System.identityHashCode(object);
    hash = Math.max(1, (int) Seeds.mix(sourceFor(object, asking, seed)) & HASH_MASK);
    return Natives.compareAndSetLong(object, 0, header, header | ((long) hash << SHIFT))
      ? hash
      : System.identityHashCode(object);
  }

  /** Classes and constants outlive the run, so theirs must not depend on which run asked first. */
  private static long sourceFor(Object object, Strand asking, int seed) {
    if (object instanceof Class<?> type && !type.isHidden()) return type.getName().hashCode();
    // Not by name(), which may be mocked.
    if (object instanceof Enum && Natives.getReference(object, ENUM_NAME) instanceof String name) {
      return name.hashCode();
    }
    return Seeds.mix(((long) seed << 32) + asking.id) + ((long) asking.calls << 24) + asking.hashesInCall++;
  }

  private static int findShift() {
    for (int shift = 3; shift <= 32; shift++) {
      if (holdsHashAt(shift) && holdsHashAt(shift) && holdsHashAt(shift)) return shift;
    }
    return -1;
  }

  private static boolean holdsHashAt(int shift) {
    Object sample = new Object();
    long before = Natives.getLong(sample, 0);
    long hash = System.identityHashCode(sample);
    return (before & LOCK_BITS) == UNLOCKED && Natives.getLong(sample, 0) == (before | (hash << shift));
  }
}
