import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.Test;

/** A consumer waits with `if`, and another takes the item between the signal and its waking. */
class WokenThenRobbed {

  final Deque<Integer> items = new ArrayDeque<>();

  synchronized void put() {
    items.add(1);
    notify();
  }

  synchronized void take(boolean fixed) throws InterruptedException {
    if (items.isEmpty()) wait();
    while (fixed && items.isEmpty()) wait();
    items.remove();
  }

  void run(boolean fixed) throws Exception {
    Threads.Job producer = () -> {
      for (int i = 0; i < 3; i++) put();
    };
    Threads.together(producer, () -> take(fixed), () -> take(fixed), () -> take(fixed));
    assertEquals(0, items.size());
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
