import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/**
 * A Michael-Scott queue clears a removed node's link to help the collector, and a slow producer appends to that node.
 */
class QueueClearsLink {

  static class Node {

    final AtomicReference<Node> next = new AtomicReference<>();
  }

  final AtomicReference<Node> head = new AtomicReference<>(new Node());
  final AtomicReference<Node> tail = new AtomicReference<>(head.get());
  final AtomicInteger removed = new AtomicInteger();

  void offer() {
    Node node = new Node();
    while (true) {
      Node last = tail.get();
      Node after = last.next.get();
      if (after != null) {
        tail.compareAndSet(last, after);
      } else if (last.next.compareAndSet(null, node)) {
        tail.compareAndSet(last, node);
        return;
      }
    }
  }

  void poll(boolean fixed) {
    Node first = head.get();
    Node after = first.next.get();
    if (after == null) return;
    tail.compareAndSet(first, after);
    if (!head.compareAndSet(first, after)) return;
    if (!fixed) first.next.set(null);
    removed.incrementAndGet();
  }

  void run(boolean fixed) throws Exception {
    Threads.together(this::offer, this::offer, () -> poll(fixed));
    poll(fixed);
    poll(fixed);
    assertEquals(2, removed.get());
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
