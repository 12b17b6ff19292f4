import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

/** A Chase-Lev deque whose owner takes the last task without racing the thieves for it. */
class DequeLastTask {

  final AtomicIntegerArray taken = new AtomicIntegerArray(3);
  final AtomicInteger top = new AtomicInteger();
  volatile int bottom = 3;

  void take(boolean fixed) {
    int last = bottom - 1;
    bottom = last;
    int first = top.get();
    if (first < last) {
      taken.incrementAndGet(last);
      return;
    }
    if (first == last) {
      if (!fixed) top.set(first + 1);
      if (!fixed || top.compareAndSet(first, first + 1)) taken.incrementAndGet(last);
    }
    bottom = last + 1;
  }

  void steal() {
    int first = top.get();
    if (first < bottom && top.compareAndSet(first, first + 1)) taken.incrementAndGet(first);
  }

  void run(boolean fixed) throws Exception {
    Threads.Job owner = () -> {
      for (int i = 0; i < 3; i++) take(fixed);
    };
    Threads.together(owner, this::steal, this::steal);
    for (int task = 0; task < 3; task++) assertEquals(1, taken.get(task), "times that a task ran");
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
