import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** An audit locks eight accounts one at a time, while a transfer moves money between two neighbours. */
class AuditLocksOneAtATime {

  static class Account {

    int balance = 10;
  }

  void run(boolean fixed) throws Exception {
    Account[] accounts = new Account[8];
    Arrays.setAll(accounts, number -> new Account());
    Threads.Job transfer = () -> {
      synchronized (this) {
        synchronized (accounts[5]) {
          synchronized (accounts[6]) {
            accounts[5].balance--;
            accounts[6].balance++;
          }
        }
      }
    };
    Threads.together(transfer, () -> {
      int total = 0;
      synchronized (fixed ? this : new Object()) {
        for (Account account : accounts) {
          synchronized (account) {
            total += account.balance;
          }
        }
      }
      assertEquals(80, total);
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
