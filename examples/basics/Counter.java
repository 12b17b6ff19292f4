/** Counts page views. */
public class Counter {

  private int count;

  public void increment() {
    count++;
  }

  public int get() {
    return count;
  }
}
