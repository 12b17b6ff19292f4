import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

/** The main thread frees the queue once all the work is done, while a consumer is about to look at it once more. */
class QueueFreedBeforeConsumersEnd {

  volatile Queue<Integer> blocks = new ConcurrentLinkedQueue<>();

  void run(boolean fixed) throws Exception {
    for (int block = 0; block < 8; block++) blocks.add(block);
    CountDownLatch written = new CountDownLatch(8);
    CountDownLatch ended = new CountDownLatch(3);
    Threads.Job consumer = () -> {
      try {
        while (written.getCount() > 0 && blocks.poll() != null) written.countDown();
      } finally {
        ended.countDown();
      }
    };
    Threads.crowdAndOne(3, consumer, () -> {
      (fixed ? ended : written).await();
      blocks = null;
    });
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
