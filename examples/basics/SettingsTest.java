import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class SettingsTest {

  @Test
  void keepsWhatEachThreadSets() throws InterruptedException {
    Thread ui = new Thread(() -> Settings.getInstance().set("theme", "dark"), "ui");
    Thread sync = new Thread(() -> Settings.getInstance().set("region", "eu"), "sync");
    ui.start();
    sync.start();
    ui.join();
    sync.join();

    assertEquals("dark", Settings.getInstance().get("theme"));
    assertEquals("eu", Settings.getInstance().get("region"));
  }
}
