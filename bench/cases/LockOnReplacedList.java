import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A copy-on-write list locks the very list that it replaces, so a late thread holds a lock that is out of date. */
class LockOnReplacedList {

  volatile List<Integer> listeners = new ArrayList<>();

  void add(int listener, boolean fixed) {
    synchronized (fixed ? this : listeners) {
      List<Integer> copy = new ArrayList<>(listeners);
      copy.add(listener);
      listeners = copy;
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.together(() -> add(1, fixed), () -> add(2, fixed), () -> add(3, fixed));
    assertEquals(3, listeners.size());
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
