import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

/**
 * A thief reads its task only after it has won it, by when the owner may have wrapped round and filled the slot again.
 */
class DequeThiefReadsLate {

  static final int CAPACITY = 4;
  static final int TASKS = 6;
  final AtomicIntegerArray slots = new AtomicIntegerArray(CAPACITY);
  final AtomicIntegerArray taken = new AtomicIntegerArray(TASKS);
  final AtomicInteger top = new AtomicInteger();
  volatile int bottom;

  void pushOrRun(int task) {
    int end = bottom;
    if (end - top.get() == CAPACITY) {
      taken.incrementAndGet(task);
      return;
    }
    slots.set(end % CAPACITY, task);
    bottom = end + 1;
  }

  void steal(boolean fixed) {
    int first = top.get();
    if (first >= bottom) return;
    int early = fixed ? slots.get(first % CAPACITY) : -1;
    if (top.compareAndSet(first, first + 1)) taken.incrementAndGet(fixed ? early : slots.get(first % CAPACITY));
  }

  void run(boolean fixed) throws Exception {
    Threads.Job owner = () -> {
      for (int task = 0; task < TASKS; task++) pushOrRun(task);
    };
    Threads.together(owner, () -> steal(fixed));
    while (top.get() < bottom) steal(fixed);
    for (int task = 0; task < TASKS; task++) assertEquals(1, taken.get(task), "times that a task ran");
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
