import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** Two workers take 5,000 well-locked steps each, and only then add their totals with no lock. */
class DeepLoopThenHandOver {

  int handedOut;
  volatile int total;

  synchronized void takeTicket() {
    handedOut++;
  }

  void run(boolean fixed) throws Exception {
    Threads.Job worker = () -> {
      for (int i = 0; i < 5_000; i++) takeTicket();
      synchronized (fixed ? this : new Object()) {
        total += 5_000;
      }
    };
    Threads.together(worker, worker);
    assertEquals(handedOut, total);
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
