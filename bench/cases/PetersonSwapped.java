import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

/** Peterson's lock with its two opening writes in the wrong order. */
class PetersonSwapped {

  final AtomicIntegerArray wants = new AtomicIntegerArray(2);
  final AtomicInteger inside = new AtomicInteger();
  volatile int turn;

  void visit(int me, boolean fixed) {
    int other = 1 - me;
    if (!fixed) turn = other;
    wants.set(me, 1);
    if (fixed) turn = other;
    while (wants.get(other) == 1 && turn == other) Thread.yield();
    int visitors = inside.incrementAndGet();
    inside.decrementAndGet();
    wants.set(me, 0);
    assertEquals(1, visitors);
  }

  void run(boolean fixed) throws Exception {
    Threads.together(() -> visit(0, fixed), () -> visit(1, fixed));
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
