import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

/** Each run leaves behind what could pile up: statics, a thread-local, output, and a pool that nobody shuts down. */
public class Repeated {

  static final Map<String, Integer> COUNTS = new ConcurrentHashMap<>();
  static final ThreadLocal<byte[]> BUFFER = ThreadLocal.withInitial(() -> new byte[1024]);

  static void count() {
    System.out.println(COUNTS.merge("key", 1, Integer::sum) + " " + BUFFER.get().length);
  }

  @Test
  void pools() throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(1);
    Future<?> pooled = pool.submit(Repeated::count);
    CompletableFuture<?> common = CompletableFuture.runAsync(Repeated::count);
    count();
    pooled.get();
    common.get();
    assertEquals(3, COUNTS.get("key"));
  }

  /** The parameter takes it through JUnit's launcher. */
  @Test
  void launched(TestInfo info) throws Exception {
    Thread thread = new Thread(Repeated::count);
    thread.start();
    count();
    thread.join();
    assertEquals(2, COUNTS.get("key"));
  }
}
