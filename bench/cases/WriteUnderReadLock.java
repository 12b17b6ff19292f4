import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.junit.jupiter.api.Test;

/** An access-ordered map changes on every get, but gets take only the read lock. */
class WriteUnderReadLock {

  final ReadWriteLock lock = new ReentrantReadWriteLock();
  final Map<Integer, String> cache = new LinkedHashMap<>(16, 0.75f, true);

  void get(int key, boolean fixed) {
    Lock held = fixed ? lock.writeLock() : lock.readLock();
    held.lock();
    try {
      cache.get(key);
    } finally {
      held.unlock();
    }
  }

  void run(boolean fixed) throws Exception {
    for (int key = 0; key < 5; key++) cache.put(key, "value");
    Threads.together(() -> get(1, fixed), () -> get(3, fixed));
    int linked = 0;
    for (Iterator<Integer> keys = cache.keySet().iterator(); keys.hasNext() && linked < 10; keys.next()) linked++;
    assertEquals(5, linked);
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
