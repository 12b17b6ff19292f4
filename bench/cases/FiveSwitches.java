import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

/** A reader's three samples must each fall on one exact stage of a writer's six: five preemptions. */
class FiveSwitches {

  volatile int stage;

  void run(boolean fixed) throws Exception {
    Object writerLock = new Object();
    Threads.Job writer = () -> {
      synchronized (writerLock) {
        for (int next = 1; next <= 6; next++) stage = next;
      }
    };
    Threads.together(writer, () -> {
      synchronized (fixed ? writerLock : this) {
        assertNotEquals(List.of(1, 3, 4), List.of(stage, stage, stage));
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
