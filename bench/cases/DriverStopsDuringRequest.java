import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A request checks the stopping flag before it counts itself in, so the device can stop under it. */
class DriverStopsDuringRequest {

  final AtomicInteger pending = new AtomicInteger(1);
  final CountDownLatch idle = new CountDownLatch(1);
  volatile boolean stopping;
  volatile boolean stopped;

  void leave() {
    if (pending.decrementAndGet() == 0) idle.countDown();
  }

  void request(boolean fixed) {
    if (stopping) return;
    pending.incrementAndGet();
    try {
      if (!fixed || !stopping) assertFalse(stopped, "served by a stopped device");
    } finally {
      leave();
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.crowdAndOne(
      3,
      () -> request(fixed),
      () -> {
        stopping = true;
        leave();
        idle.await();
        stopped = true;
      }
    );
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
