package dev.interleave.image;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.text.SimpleDateFormat;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * Tests that are explored once on a new image, as a project would be. They must both fail, which shows that the image
 * works, and the classes that they have the JVM load are the ones to archive. So they use what tests commonly do.
 */
final class Rehearsal {

  private static int count;

  @Test
  void losesAnUpdate() throws Exception {
    Logger.getLogger("rehearsal").fine(new SimpleDateFormat().format(Date.from(Instant.now())));
    Map<String, AtomicInteger> uses = new ConcurrentHashMap<>();
    CyclicBarrier start = new CyclicBarrier(2);
    CountDownLatch done = new CountDownLatch(2);
    ExecutorService pool = Executors.newFixedThreadPool(2);
    for (String name : List.of("first", "second")) {
      pool.submit(() -> {
        uses.computeIfAbsent(name + count, key -> new AtomicInteger()).incrementAndGet();
        start.await();
        count++;
        done.countDown();
        return name;
      });
    }
    done.await(1, TimeUnit.MINUTES);
    String names = CompletableFuture.supplyAsync(uses::keySet, pool)
      .get()
      .stream()
      .sorted()
      .collect(Collectors.joining());
    pool.shutdown();
    assertEquals(2, count, names);
  }

  @Test
  void deadlocks() throws InterruptedException {
    ReentrantLock lock = new ReentrantLock();
    Thread other = new Thread(() -> passThrough(lock));
    other.start();
    lock.lock();
    synchronized (this) {
      lock.unlock();
    }
    other.join();
  }

  private synchronized void passThrough(ReentrantLock lock) {
    lock.lock();
    lock.unlock();
  }
}
