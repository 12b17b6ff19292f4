package dev.interleave.engine;

import java.util.ArrayList;
import java.util.List;

/** What tasks threw into futures that nobody has looked at since. */
final class UnreadFailures {

  private static final int MAX_CAUSES = 32;
  private static final int MAX_KEPT = 1_000;

  private final List<Ending> unread = new ArrayList<>(0);

  void stored(Thread thread, Throwable failure) {
    if (unread.size() < MAX_KEPT) unread.add(Ending.thrown(thread, failure));
  }

  /** Futures wrap a failure as they pass it on, so reading any wrapper counts for all. */
  void read(Throwable failure) {
    Throwable root = rootOf(failure);
    unread.removeIf(stored -> rootOf(stored.thrown()) == root);
  }

  /** Other exceptions are often dropped on purpose, as when a task is cancelled or interrupted. */
  Ending firstAssertion() {
    for (Ending stored : unread) {
      Throwable link = stored.thrown();
      for (int i = 0; link != null && i < MAX_CAUSES; i++, link = link.getCause()) if (
        link instanceof AssertionError
      ) return stored;
    }
    return null;
  }

  Throwable first() {
    return unread.isEmpty() ? null : unread.get(0).thrown();
  }

  private static Throwable rootOf(Throwable failure) {
    Throwable root = failure;
    for (int i = 0; root.getCause() != null && i < MAX_CAUSES; i++) root = root.getCause();
    return root;
  }
}
