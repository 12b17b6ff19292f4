package dev.interleave.engine;

import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * Some of a run's threads, in the order in which they started. It has a bit for each, so that the hundreds which a
 * monitor may hold up come and go in a few steps.
 */
public final class StrandSet implements Iterable<Strand> {

  /** Gives each thread its position in all the sets of one run. */
  static final class Roster {

    private Strand[] started = new Strand[4];
    private int count;

    void enrol(Strand strand) {
      if (count == started.length) started = Arrays.copyOf(started, 2 * count);
      strand.position = count;
      started[count++] = strand;
    }
  }

  private final Roster roster;
  private long[] words = new long[1];
  private int size;

  StrandSet(Roster roster) {
    this.roster = roster;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public boolean contains(Strand strand) {
    return (wordAt(wordOf(strand)) & bitOf(strand)) != 0;
  }

  public Strand get(int index) {
    int word = 0;
    while (index >= Long.bitCount(words[word])) index -= Long.bitCount(words[word++]);
    long bits = words[word];
    for (; index > 0; index--) bits &= bits - 1;
    return lowestIn(word, bits);
  }

  /** The set may change meanwhile, and a member that is added then may be missed. */
  @Override
  public Iterator<Strand> iterator() {
    return new Iterator<>() {
      private int word;
      private long bits = words[0];

      @Override
      public boolean hasNext() {
        while (bits == 0 && word + 1 < words.length) bits = words[++word];
        return bits != 0;
      }

      @Override
      public Strand next() {
        if (!hasNext()) throw new NoSuchElementException();
        Strand next = lowestIn(word, bits);
        bits &= bits - 1;
        return next;
      }
    };
  }

  /** The member that started next after this thread, or else the first. */
  Strand after(Strand strand) {
    for (Strand member : this) if (member.position > strand.position) return member;
    return get(0);
  }

  void add(Strand strand) {
    int word = wordOf(strand);
    put(word, wordAt(word) | bitOf(strand));
  }

  void remove(Strand strand) {
    int word = wordOf(strand);
    put(word, wordAt(word) & ~bitOf(strand));
  }

  void addAll(StrandSet other) {
    for (int i = other.words.length - 1; i >= 0; i--) put(i, wordAt(i) | other.words[i]);
  }

  void removeAll(StrandSet other) {
    for (int i = other.words.length - 1; i >= 0; i--) put(i, wordAt(i) & ~other.words[i]);
  }

  void clear() {
    removeAll(this);
  }

  public int wordCount() {
    return words.length;
  }

  public static int wordOf(Strand strand) {
    return strand.position / Long.SIZE;
  }

  public static long bitOf(Strand strand) {
    return 1L << strand.position;
  }

  public Strand lowestIn(int word, long bits) {
    return roster.started[word * Long.SIZE + Long.numberOfTrailingZeros(bits)];
  }

  public long wordAt(int word) {
    return word < words.length ? words[word] : 0;
  }

  private void put(int word, long bits) {
    if (word >= words.length) words = Arrays.copyOf(words, word + 1);
    size += Long.bitCount(bits) - Long.bitCount(words[word]);
    words[word] = bits;
  }
}
