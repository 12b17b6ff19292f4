import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/**
 * A reusable spinning barrier resets its count after it has released the others, so an early arrival meets the old
 * count.
 */
class BarrierWithoutGeneration {

  final AtomicInteger arrived = new AtomicInteger();
  volatile int round;

  void await(boolean fixed) {
    int mine = round;
    if (arrived.incrementAndGet() < 3) {
      while (round == mine) Thread.yield();
      return;
    }
    if (fixed) arrived.set(0);
    round = mine + 1;
    if (!fixed) arrived.set(0);
  }

  void run(boolean fixed) throws Exception {
    Threads.Job party = () -> {
      await(fixed);
      await(fixed);
    };
    Threads.together(party, party, party);
    assertEquals(2, round);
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
