import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** An optimistic sorted list locks two nodes but never checks that they are still in the list. */
class LazyListSkipsValidation {

  static class Node {

    final int key;
    volatile Node next;
    volatile boolean removed;

    Node(int key, Node next) {
      this.key = key;
      this.next = next;
    }
  }

  final Node head = new Node(0, null);

  void remove(int key, boolean fixed) {
    while (true) {
      Node before = head;
      Node node = before.next;
      for (; node.key < key; node = node.next) before = node;
      synchronized (before) {
        synchronized (node) {
          if (fixed && (before.removed || before.next != node)) continue;
          node.removed = true;
          before.next = node.next;
          return;
        }
      }
    }
  }

  void run(boolean fixed) throws Exception {
    for (int key = 20; key > 0; key--) head.next = new Node(key, head.next);
    Threads.together(() -> remove(14, fixed), () -> remove(15, fixed), () -> remove(3, fixed));
    int size = 0;
    for (Node node = head.next; node != null; node = node.next) size++;
    assertEquals(17, size);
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
