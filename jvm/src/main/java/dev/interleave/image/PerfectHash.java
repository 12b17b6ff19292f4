package dev.interleave.image;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Gives each name a slot of its own, as an image's reader expects: a name's hash picks a redirect, which is the seed of
 * a second hash that picks the slot.
 */
final class PerfectHash {

  static final int FREE = -1;
  private static final int FNV_PRIME = 0x0100_0193;

  /** 0 where no name leads. */
  final int[] redirects;
  /** An index into the names, or FREE. */
  final int[] nameInSlot;

  private final List<byte[]> names;

  PerfectHash(List<byte[]> names) {
    this.names = names;
    // Half empty, so that a few tries find each seed. Odd, since the hash's lowest bits hardly depend on the seed.
    int length = 2 * names.size() + 1;
    redirects = new int[length];
    nameInSlot = new int[length];
    Arrays.fill(nameInSlot, FREE);
    List<List<Integer>> buckets = new ArrayList<>();
    for (int i = 0; i < length; i++) buckets.add(new ArrayList<>(0));
    for (int name = 0; name < names.size(); name++) buckets.get(slotOf(name, FNV_PRIME)).add(name);
    for (int i = 0; i < length; i++) {
      if (!buckets.get(i).isEmpty()) redirects[i] = place(buckets.get(i));
    }
  }

  /** Returns the first seed that sends the whole bucket to free slots. */
  private int place(List<Integer> bucket) {
    for (int seed = FNV_PRIME + 1; ; seed++) {
      int placed = 0;
      for (; placed < bucket.size() && nameInSlot[slotOf(bucket.get(placed), seed)] == FREE; placed++) {
        nameInSlot[slotOf(bucket.get(placed), seed)] = bucket.get(placed);
      }
      if (placed == bucket.size()) return seed;
      for (int name : bucket.subList(0, placed)) nameInSlot[slotOf(name, seed)] = FREE;
    }
  }

  private int slotOf(int name, int seed) {
    int hash = seed;
    for (byte next : names.get(name)) hash = (hash * FNV_PRIME) ^ (next & 0xFF);
    return (hash & Integer.MAX_VALUE) % redirects.length;
  }
}
