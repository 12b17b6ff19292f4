import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A cache miss loads a row, the row is updated and invalidated, and the miss then stores what it loaded. */
class CacheFilledWithOldValue {

  final ConcurrentMap<String, Integer> cache = new ConcurrentHashMap<>();
  final AtomicInteger row = new AtomicInteger();

  int get(boolean fixed) {
    synchronized (fixed ? this : new Object()) {
      Integer cached = cache.get("row");
      if (cached != null) return cached;
      int loaded = row.get();
      cache.putIfAbsent("row", loaded);
      return loaded;
    }
  }

  synchronized void update() {
    row.incrementAndGet();
    cache.remove("row");
  }

  void run(boolean fixed) throws Exception {
    Threads.crowdAndOne(
      2,
      () -> get(fixed),
      () -> {
        for (int i = 0; i < 4; i++) update();
      }
    );
    assertEquals(4, get(fixed));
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
