import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

/** Three threads borrow and return slots of a lock-free free list. Without a version, one slot gets two owners. */
class AbaSlotPool {

  static final int SLOTS = 3;
  final AtomicIntegerArray next = new AtomicIntegerArray(new int[] { 1, 2, SLOTS });
  final AtomicIntegerArray owners = new AtomicIntegerArray(SLOTS);
  /** The first free slot in the low byte, and a version above it. */
  final AtomicInteger head = new AtomicInteger();
  int versionStep;

  boolean swing(int seen, int slot) {
    return head.compareAndSet(seen, ((seen & ~0xff) + versionStep) | slot);
  }

  int borrow() {
    while (true) {
      int seen = head.get();
      int slot = seen & 0xff;
      if (slot == SLOTS || swing(seen, next.get(slot))) return slot;
    }
  }

  void giveBack(int slot) {
    int seen;
    do {
      seen = head.get();
      next.set(slot, seen & 0xff);
    } while (!swing(seen, slot));
  }

  void run(boolean fixed) throws Exception {
    versionStep = fixed ? 0x100 : 0;
    Threads.Job worker = () -> {
      for (int round = 0; round < 2; round++) {
        int slot = borrow();
        if (slot == SLOTS) continue;
        assertEquals(1, owners.incrementAndGet(slot), "owners of one slot");
        owners.decrementAndGet(slot);
        giveBack(slot);
      }
    };
    Threads.together(worker, worker, worker);
  }

  @Test
  void buggy() throws Exception {
    run(false);
  }

  @Test
  void fixed() throws Exception {
    run(true);
  }
}
