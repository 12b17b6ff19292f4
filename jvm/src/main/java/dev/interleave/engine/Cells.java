package dev.interleave.engine;

/** The cells of one run, by object identity and offset. */
final class Cells {

  /** Past this, plain accesses are forgotten: that can hide a race, but never invent one. */
  private static final int MAX_CELLS = 1 << 19;

  private final Run run;
  private Cell[] buckets = new Cell[64];
  private int size;
  private int limit = MAX_CELLS;

  Cells(Run run) {
    this.run = run;
  }

  Cell of(Object holder, long offset, Strand asking) {
    int hash =
      IdentityHashes.of(holder, asking, run.settings.seed()) + (int) (offset >> 2) + (int) (offset & 3) * 0x9E3779B9;
    for (Cell cell = buckets[hash & (buckets.length - 1)]; cell != null; cell = cell.next) {
      if (cell.holder == holder && cell.offset == offset) return cell;
    }
    if (size >= limit) forgetPlainAccesses();
    if (size >= buckets.length) rebuild(buckets.length * 4, false);
    return add(new Cell(holder, offset, hash));
  }

  /** Also lets go of the objects, for a program that waits for them to be collected. */
  void forgetPlainAccesses() {
    rebuild(buckets.length, true);
    limit = size + MAX_CELLS;
  }

  void clear() {
    buckets = new Cell[1];
    size = 0;
  }

  private void rebuild(int capacity, boolean onlySynchronizing) {
    Cell[] old = buckets;
    buckets = new Cell[capacity];
    size = 0;
    for (Cell first : old) {
      for (Cell cell = first, next; cell != null; cell = next) {
        next = cell.next;
        if (!onlySynchronizing || cell.released != null || (cell.monitor != null && cell.monitor.isInUse())) add(cell);
      }
    }
  }

  private Cell add(Cell cell) {
    int bucket = cell.hash & (buckets.length - 1);
    cell.next = buckets[bucket];
    buckets[bucket] = cell;
    size++;
    return cell;
  }
}
