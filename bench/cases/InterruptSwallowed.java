import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/**
 * A worker's helper swallows an interrupt that arrives during its one short step, and the worker then waits for ever.
 */
class InterruptSwallowed {

  final BlockingQueue<Integer> jobs = new LinkedBlockingQueue<>(List.of(1, 2, 3, 4, 5));
  final Semaphore auditLog = new Semaphore(1);

  void audit(boolean fixed) {
    try {
      auditLog.acquire();
      auditLog.release();
    } catch (InterruptedException interrupted) {
      if (fixed) Thread.currentThread().interrupt();
    }
  }

  void run(boolean fixed) throws Exception {
    AtomicBoolean cancelled = new AtomicBoolean();
    Thread worker = new Thread(() -> {
      try {
        while (true) if (jobs.take() == 4) audit(fixed);
      } catch (InterruptedException interrupted) {
        cancelled.set(true);
      }
    });
    worker.start();
    worker.interrupt();
    worker.join();
    assertTrue(cancelled.get());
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
