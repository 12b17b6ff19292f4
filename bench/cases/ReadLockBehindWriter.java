import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.junit.jupiter.api.Test;

/** Two threads take only read locks in opposite order. That deadlocks once a writer queues for each lock. */
class ReadLockBehindWriter {

  final ReadWriteLock users = new ReentrantReadWriteLock(true);
  final ReadWriteLock groups = new ReentrantReadWriteLock(true);
  final AtomicInteger finished = new AtomicInteger();

  void holding(Lock lock, Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  void readBoth(ReadWriteLock outer, ReadWriteLock inner) {
    holding(outer.readLock(), () -> holding(inner.readLock(), finished::incrementAndGet));
  }

  void run(boolean fixed) throws Exception {
    Threads.together(
      () -> readBoth(users, groups),
      () -> readBoth(fixed ? users : groups, fixed ? groups : users),
      () -> holding(users.writeLock(), finished::incrementAndGet),
      () -> holding(groups.writeLock(), finished::incrementAndGet)
    );
    assertEquals(4, finished.get());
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
