import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** A flag that is set and read in opaque mode orders nothing. No interleaving fails, so this is a pure data race. */
class OpaquePublication {

  final AtomicBoolean ready = new AtomicBoolean();
  int payload;

  void run(boolean fixed) throws Exception {
    Threads.Job producer = () -> {
      payload = 42;
      if (fixed) ready.setRelease(true);
      else ready.setOpaque(true);
    };
    Threads.together(producer, () -> {
      if (fixed ? ready.getAcquire() : ready.getOpaque()) assertEquals(42, payload);
    });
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
