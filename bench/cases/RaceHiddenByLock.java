import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/**
 * A pure data race that an unrelated lock happens to order, unless the reader is done with that lock before the writer
 * takes it.
 */
class RaceHiddenByLock {

  int requests;
  int limit = 10;
  volatile int seenLimit;

  synchronized void count() {
    requests++;
  }

  void run(boolean fixed) throws Exception {
    Object limitLock = new Object();
    Threads.Job writer = () -> {
      synchronized (limitLock) {
        limit = 20;
      }
      count();
    };
    Threads.together(writer, () -> {
      for (int i = 0; i < 20; i++) count();
      synchronized (fixed ? limitLock : new Object()) {
        seenLimit = limit;
      }
    });
    assertEquals(21, requests);
  }

  @Test
  void racy() throws Exception {
    run(false);
  }

  @Test
  void fixed() throws Exception {
    run(true);
  }
}
