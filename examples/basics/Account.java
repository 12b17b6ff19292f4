/** A bank account, guarded by its own monitor. */
public class Account {

  private int balance;

  public Account(int balance) {
    this.balance = balance;
  }

  public synchronized void transferTo(Account other, int amount) {
    balance -= amount;
    other.deposit(amount);
  }

  public synchronized void deposit(int amount) {
    balance += amount;
  }

  public synchronized int balance() {
    return balance;
  }
}
