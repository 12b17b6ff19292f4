import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A correct workload whose size the environment sets. `heap` also prints the bytes that are live at its end. */
class Scaling {

  final AtomicInteger tickets = new AtomicInteger();
  int count;

  void work(int threadCount, int rounds) throws InterruptedException {
    Thread[] threads = new Thread[threadCount];
    for (int i = 0; i < threadCount; i++) {
      threads[i] = new Thread(() -> {
        for (int round = 0; round < rounds; round++) {
          tickets.incrementAndGet();
          synchronized (this) {
            count++;
          }
        }
      });
    }
    for (Thread thread : threads) thread.start();
    for (Thread thread : threads) thread.join();
    assertEquals(tickets.get(), count);
  }

  @Test
  void time() throws InterruptedException {
    work(Integer.parseInt(System.getenv("SCALING_THREADS")), Integer.parseInt(System.getenv("SCALING_ROUNDS")));
  }

  @Test
  void heap() throws InterruptedException {
    time();
    System.gc();
    System.out.println("live " + (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()));
  }
}
