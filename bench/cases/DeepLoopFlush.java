import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** Once in 10,000 records a batch is flushed, with its read and its reset under separate holds of the lock. */
class DeepLoopFlush {

  int buffered;
  int flushed;

  synchronized int record() {
    return ++buffered;
  }

  synchronized void flush(int count, boolean fixed) {
    flushed += count;
    buffered = fixed ? buffered - count : 0;
  }

  void run(boolean fixed) throws Exception {
    Threads.Job busy = () -> {
      for (int i = 0; i < 10_000; i++) {
        int count = record();
        if (i == 6_000) flush(count, fixed);
      }
    };
    Threads.together(busy, () -> {
      for (int i = 0; i < 3; i++) record();
    });
    assertEquals(10_003, flushed + buffered);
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
