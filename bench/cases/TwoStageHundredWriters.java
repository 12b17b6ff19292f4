import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** A hundred look-alike writers fill two stages. The one reader fails only if it runs before any of them finishes. */
class TwoStageHundredWriters {

  final Object firstLock = new Object();
  final Object secondLock = new Object();
  int first;
  int second;

  void fillSecond() {
    synchronized (secondLock) {
      second = 2;
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.Job writer = () -> {
      synchronized (firstLock) {
        first = 1;
        if (fixed) fillSecond();
      }
      if (!fixed) fillSecond();
    };
    Threads.crowdAndOne(100, writer, () -> {
      synchronized (firstLock) {
        if (first == 0) return;
      }
      synchronized (secondLock) {
        assertEquals(2, second);
      }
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
