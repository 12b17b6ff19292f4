import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/**
 * A serialising drain loop gives up ownership after its last poll, and an item that came in between stays in the
 * queue.
 */
class DrainLoopMissesWork {

  final Queue<Integer> queue = new ConcurrentLinkedQueue<>();
  final AtomicBoolean draining = new AtomicBoolean();
  int delivered;

  void emit(boolean fixed) {
    queue.add(1);
    while (draining.compareAndSet(false, true)) {
      while (queue.poll() != null) delivered++;
      draining.set(false);
      if (!fixed || queue.isEmpty()) return;
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.Job source = () -> {
      for (int i = 0; i < 3; i++) emit(fixed);
    };
    Threads.together(source, source, source);
    assertEquals(9, delivered);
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
