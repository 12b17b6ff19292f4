import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A failed retain lifts a dead buffer's count above zero for a moment, and a second retain then succeeds. */
class RefCountResurrected {

  final AtomicInteger references = new AtomicInteger(1);
  final AtomicInteger frees = new AtomicInteger();

  boolean retain(boolean fixed) {
    if (fixed) return references.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    if (references.getAndIncrement() > 0) return true;
    references.decrementAndGet();
    return false;
  }

  void release() {
    if (references.decrementAndGet() == 0) frees.incrementAndGet();
  }

  void run(boolean fixed) throws Exception {
    Threads.Job borrower = () -> {
      if (!retain(fixed)) return;
      assertEquals(0, frees.get(), "used after it was freed");
      release();
    };
    Threads.together(borrower, borrower, this::release);
    assertEquals(1, frees.get());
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
