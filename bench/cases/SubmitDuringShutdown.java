import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A task is accepted after the worker's last drain of the queue, and never runs. */
class SubmitDuringShutdown {

  final Queue<Runnable> queue = new ConcurrentLinkedQueue<>();
  final AtomicInteger outstanding = new AtomicInteger();
  volatile boolean shutdown;

  void submit(boolean fixed) {
    if (shutdown) return;
    Runnable task = outstanding::decrementAndGet;
    outstanding.incrementAndGet();
    queue.add(task);
    if (fixed && shutdown && queue.remove(task)) outstanding.decrementAndGet();
  }

  void run(boolean fixed) throws Exception {
    Threads.crowdAndOne(
      2,
      () -> submit(fixed),
      () -> {
        shutdown = true;
        for (Runnable task; (task = queue.poll()) != null; ) task.run();
      }
    );
    assertEquals(0, outstanding.get(), "tasks accepted and never run");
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
