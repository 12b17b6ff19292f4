package dev.interleave.engine;

import java.util.ArrayList;
import java.util.List;

final class Monitor {

  final Cell cell;
  final List<Strand> waiters = new ArrayList<>(0);
  Strand owner;
  int depth;
  /** How many threads are about to enter it. */
  int contenders;
  /** Those of them that found it taken; null until one does. */
  StrandSet blocked;

  Monitor(Cell cell) {
    this.cell = cell;
  }

  boolean isInUse() {
    return owner != null || contenders > 0 || !waiters.isEmpty();
  }
}
