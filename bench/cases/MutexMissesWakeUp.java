import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/**
 * A home-made mutex parks without trying again after it has joined the queue, and the last unlock has already gone by.
 */
class MutexMissesWakeUp {

  final AtomicBoolean locked = new AtomicBoolean();
  final Queue<Thread> waiters = new ConcurrentLinkedQueue<>();
  int count;

  void increment(boolean fixed) {
    if (!locked.compareAndSet(false, true)) {
      waiters.add(Thread.currentThread());
      if (!fixed) LockSupport.park(this);
      while (!locked.compareAndSet(false, true)) LockSupport.park(this);
      waiters.remove(Thread.currentThread());
    }
    count++;
    locked.set(false);
    LockSupport.unpark(waiters.peek());
  }

  void run(boolean fixed) throws Exception {
    Threads.together(() -> increment(fixed), () -> increment(fixed), () -> increment(fixed));
    assertEquals(3, count);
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
