import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** A counter in two halves runs the same code 10,000 times. Only a read within one of its nine carries goes wrong. */
class DeepLoopCarry {

  volatile int high;
  volatile int low;
  volatile int whole;

  void run(boolean fixed) throws Exception {
    Threads.Job ticker = () -> {
      for (int tick = 1; tick <= 10_000; tick++) {
        low = tick % 1024;
        high = tick / 1024;
        whole = tick;
      }
    };
    Threads.together(ticker, () -> {
      int earlier = whole;
      int now = fixed ? whole : low + high * 1024;
      assertTrue(now >= earlier, "the clock ran backwards");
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
