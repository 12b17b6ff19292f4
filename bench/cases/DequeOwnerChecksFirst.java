import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

/** A work-stealing deque in the style of Cilk's: the owner looks at the head before it has announced its pop. */
class DequeOwnerChecksFirst {

  final AtomicIntegerArray taken = new AtomicIntegerArray(4);
  volatile int head;
  volatile int tail = 4;

  void pop(boolean fixed) {
    int last = tail - 1;
    int earlyHead = head;
    tail = last;
    if ((fixed ? head : earlyHead) > last) {
      synchronized (this) {
        if (head > last) {
          tail = last + 1;
          return;
        }
      }
    }
    taken.incrementAndGet(last);
  }

  synchronized void steal() {
    int first = head;
    head = first + 1;
    if (first < tail) taken.incrementAndGet(first);
    else head = first;
  }

  void run(boolean fixed) throws Exception {
    Threads.Job thief = () -> {
      steal();
      steal();
    };
    Threads.together(() -> {
      for (int i = 0; i < 4; i++) pop(fixed);
    }, thief);
    for (int task = 0; task < 4; task++) assertEquals(1, taken.get(task), "times that a task ran");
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
