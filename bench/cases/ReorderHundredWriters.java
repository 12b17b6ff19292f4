import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/**
 * A hundred look-alike writers set two fields. The one reader fails only if it sees the first set and the second not.
 */
class ReorderHundredWriters {

  volatile int width;
  volatile int height;

  void run(boolean fixed) throws Exception {
    Threads.Job writer = () -> {
      if (fixed) height = 3;
      width = 4;
      if (!fixed) height = 3;
    };
    Threads.crowdAndOne(100, writer, () -> {
      if (width != 0) assertEquals(3, height);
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
