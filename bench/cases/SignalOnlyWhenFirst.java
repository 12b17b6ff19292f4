import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** A queue signals only when it stops being empty, so two quick puts wake one of two consumers. */
class SignalOnlyWhenFirst {

  final Lock lock = new ReentrantLock();
  final Condition notEmpty = lock.newCondition();
  int items;

  void put(boolean fixed) {
    lock.lock();
    try {
      if (items++ == 0 || fixed) notEmpty.signal();
    } finally {
      lock.unlock();
    }
  }

  void take() throws InterruptedException {
    lock.lock();
    try {
      while (items == 0) notEmpty.await();
      items--;
    } finally {
      lock.unlock();
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.together(() -> put(fixed), () -> put(fixed), this::take, this::take);
    assertEquals(0, items);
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
