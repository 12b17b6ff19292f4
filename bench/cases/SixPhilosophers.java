import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** Six philosophers each take the left fork first. All six must hold one at the same time. */
class SixPhilosophers {

  void run(boolean fixed) throws Exception {
    Object[] forks = new Object[6];
    Arrays.setAll(forks, seat -> new Object());
    int[] uses = new int[6];
    Threads.Job[] diners = new Threads.Job[6];
    for (int seat = 0; seat < 6; seat++) {
      boolean leftHanded = fixed && seat == 5;
      int first = leftHanded ? 0 : seat;
      int second = leftHanded ? 5 : (seat + 1) % 6;
      diners[seat] = () -> {
        synchronized (forks[first]) {
          synchronized (forks[second]) {
            uses[first]++;
            uses[second]++;
          }
        }
      };
    }
    Threads.together(diners);
    assertArrayEquals(new int[] { 2, 2, 2, 2, 2, 2 }, uses);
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
