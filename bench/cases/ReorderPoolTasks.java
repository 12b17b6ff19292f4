import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** The same two-field update, as thirty tasks and one check on a pool of eight threads. */
class ReorderPoolTasks {

  volatile String host;
  volatile int port;

  void run(boolean fixed) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(8);
    try {
      List<Callable<Void>> tasks = new ArrayList<>(
        Collections.nCopies(30, () -> {
          if (fixed) port = 8080;
          host = "example";
          if (!fixed) port = 8080;
          return null;
        })
      );
      tasks.add(6, () -> {
        if (host != null) assertEquals(8080, port);
        return null;
      });
      for (Future<Void> done : pool.invokeAll(tasks)) done.get();
    } finally {
      pool.shutdown();
    }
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
