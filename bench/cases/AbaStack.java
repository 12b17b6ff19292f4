import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicStampedReference;
import org.junit.jupiter.api.Test;

/** A Treiber stack whose nodes are used again: a pop's compare-and-set succeeds on a head that left and came back. */
class AbaStack {

  static class Node {

    volatile Node next;
  }

  final AtomicStampedReference<Node> head = new AtomicStampedReference<>(null, 0);
  int stampStep;

  void push(Node node) {
    int[] stamp = new int[1];
    Node top;
    do {
      top = head.get(stamp);
      node.next = top;
    } while (!head.compareAndSet(top, node, stamp[0], stamp[0] + stampStep));
  }

  Node pop() {
    int[] stamp = new int[1];
    while (true) {
      Node top = head.get(stamp);
      if (top == null || head.compareAndSet(top, top.next, stamp[0], stamp[0] + stampStep)) return top;
    }
  }

  void run(boolean fixed) throws Exception {
    stampStep = fixed ? 1 : 0;
    for (int i = 0; i < 4; i++) push(new Node());
    Threads.together(this::pop, () -> {
      Node first = pop();
      pop();
      push(first);
    });
    int left = 0;
    while (left < 10 && pop() != null) left++;
    assertEquals(2, left);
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
