package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class RecentPricesTest {

  @Test
  void staysWithinItsLimit() throws InterruptedException {
    RecentPrices recent = new RecentPrices();
    recent.remember("tea", 350);

    Thread first = new Thread(() -> recent.remember("coffee", 420), "first");
    Thread second = new Thread(() -> recent.remember("cocoa", 390), "second");
    first.start();
    second.start();
    first.join();
    second.join();

    assertEquals(2, recent.size());
  }
}
