import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.junit.jupiter.api.Test;

/** A producer moves a ring buffer's cursor past a slot that an earlier producer has claimed but not yet filled. */
class RingPublishesOutOfTurn {

  final AtomicReferenceArray<String> slots = new AtomicReferenceArray<>(8);
  final AtomicInteger claimed = new AtomicInteger();
  final AtomicInteger cursor = new AtomicInteger();

  void publish(boolean fixed) {
    int slot = claimed.getAndIncrement();
    slots.set(slot, "event");
    while (fixed && cursor.get() != slot) Thread.yield();
    cursor.accumulateAndGet(slot + 1, Math::max);
  }

  void run(boolean fixed) throws Exception {
    Threads.Job producer = () -> {
      publish(fixed);
      publish(fixed);
    };
    Threads.together(producer, producer, () -> {
      int end = cursor.get();
      for (int slot = 0; slot < end; slot++) assertNotNull(slots.get(slot));
    });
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
