import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/**
 * After two failed compare-and-sets, a counter falls back to a plain write. It must be overtaken three times running.
 */
class RetriesRunOut {

  final AtomicInteger total = new AtomicInteger();

  void add(boolean fixed) {
    for (int attempt = 0; fixed || attempt < 2; attempt++) {
      int seen = total.get();
      if (total.compareAndSet(seen, seen + 1)) return;
    }
    total.set(total.get() + 1);
  }

  void run(boolean fixed) throws Exception {
    Threads.together(
      () -> add(fixed),
      () -> {
        for (int i = 0; i < 4; i++) total.incrementAndGet();
      }
    );
    assertEquals(5, total.get());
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
