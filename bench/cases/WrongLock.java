import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** Seven threads count under one lock, and an eighth under another. */
class WrongLock {

  final Lock right = new ReentrantLock();
  final Lock wrong = new ReentrantLock();
  int count;

  void increment(Lock lock) {
    lock.lock();
    try {
      count++;
    } finally {
      lock.unlock();
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.crowdAndOne(7, () -> increment(right), () -> increment(fixed ? right : wrong));
    assertEquals(8, count);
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
