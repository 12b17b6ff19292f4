import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A per-key lock is removed from its map while a second thread waits for it, so a third makes a new one. */
class KeyedLockRemoved {

  final ConcurrentMap<String, Object> locks = new ConcurrentHashMap<>();
  final AtomicInteger inside = new AtomicInteger();

  void update(boolean fixed) {
    while (true) {
      Object lock = locks.computeIfAbsent("key", key -> new Object());
      synchronized (lock) {
        if (fixed && locks.get("key") != lock) continue;
        assertEquals(1, inside.incrementAndGet());
        inside.decrementAndGet();
        locks.remove("key", lock);
        return;
      }
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.together(() -> update(fixed), () -> update(fixed), () -> update(fixed));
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
