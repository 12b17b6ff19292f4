package shop;

import static org.junit.jupiter.api.Assertions.assertSame;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class CatalogTest {

  @Test
  void loadsOnce() throws Exception {
    Callable<List<String>> load = new Catalog()::get;
    ExecutorService pool = Executors.newFixedThreadPool(2);
    try {
      Future<List<String>> first = pool.submit(load);
      Future<List<String>> second = pool.submit(load);

      assertSame(first.get(10, TimeUnit.SECONDS), second.get(10, TimeUnit.SECONDS));
    } finally {
      pool.shutdownNow();
    }
  }
}
