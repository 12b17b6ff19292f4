import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class CounterTest {

  @Test
  void countsEveryView() throws InterruptedException {
    Counter views = new Counter();
    Thread alice = new Thread(views::increment, "alice");
    Thread bob = new Thread(views::increment, "bob");
    alice.start();
    bob.start();
    alice.join();
    bob.join();

    assertEquals(2, views.get());
  }
}
