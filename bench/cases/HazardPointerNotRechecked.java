import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.junit.jupiter.api.Test;

/** A reader announces its hazard pointer, but does not check that the node is still the current one. */
class HazardPointerNotRechecked {

  static class Node {

    volatile boolean freed;
  }

  final AtomicReference<Node> current = new AtomicReference<>(new Node());
  final AtomicReferenceArray<Node> hazards = new AtomicReferenceArray<>(2);

  void read(int reader, boolean fixed) {
    Node node;
    do {
      node = current.get();
      hazards.set(reader, node);
    } while (fixed && current.get() != node);
    assertFalse(node.freed, "read a freed node");
    hazards.set(reader, null);
  }

  void run(boolean fixed) throws Exception {
    Threads.together(
      () -> read(0, fixed),
      () -> read(1, fixed),
      () -> {
        Node old = current.getAndSet(new Node());
        if (hazards.get(0) != old && hazards.get(1) != old) old.freed = true;
      }
    );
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
