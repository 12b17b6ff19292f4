import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class AccountTest {

  private final Account checking = new Account(100);
  private final Account savings = new Account(100);

  @Test
  void transfersBothWays() throws InterruptedException {
    Thread save = new Thread(() -> checking.transferTo(savings, 10), "save");
    Thread spend = new Thread(() -> savings.transferTo(checking, 30), "spend");
    save.start();
    spend.start();
    save.join();
    spend.join();

    assertEquals(200, checking.balance() + savings.balance());
  }

  @Test
  void keepsEveryDeposit() throws InterruptedException {
    Thread salary = new Thread(() -> checking.deposit(50), "salary");
    Thread refund = new Thread(() -> checking.deposit(5), "refund");
    salary.start();
    refund.start();
    salary.join();
    refund.join();

    assertEquals(155, checking.balance());
  }
}
