import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** A sequence lock's reader checks only that no write is under way, not that none took place. */
class SeqlockEvenIsEnough {

  volatile int version;
  volatile int low;
  volatile int high = 10;

  void run(boolean fixed) throws Exception {
    Threads.Job writer = () -> {
      for (int i = 1; i <= 3; i++) {
        version++;
        low = i;
        high = i + 10;
        version++;
      }
    };
    Threads.together(writer, () -> {
      int before = version;
      int width = high - low;
      int after = version;
      if (before % 2 == 0 && (fixed ? after == before : after % 2 == 0)) assertEquals(10, width);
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
