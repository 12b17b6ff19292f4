import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** A log rolls over once in 10,000 appends, and for that moment it has no segment. */
class DeepLoopRollover {

  static class Segment {

    volatile int size;
  }

  volatile Segment segment = new Segment();

  void run(boolean fixed) throws Exception {
    Threads.Job appender = () -> {
      for (int i = 0; i < 10_000; i++) {
        if (++segment.size < 7_000) continue;
        if (!fixed) segment = null;
        segment = new Segment();
      }
    };
    Threads.together(appender, () -> assertTrue(segment.size <= 7_000));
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
