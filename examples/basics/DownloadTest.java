import static org.junit.jupiter.api.Assertions.assertNotNull;

import org.junit.jupiter.api.Test;

class DownloadTest {

  // No order of these steps fails. But `done` is not volatile, so the JVM may show it before `content`.
  @Test
  void alwaysHasAStatus() throws InterruptedException {
    Download download = new Download();
    Thread network = new Thread(() -> download.finish("hello"), "network");
    network.start();
    String shown = download.status();
    network.join();

    assertNotNull(shown);
  }
}
