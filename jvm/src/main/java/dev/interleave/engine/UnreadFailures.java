package dev.interleave.engine;

import dev.interleave.result.Causes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** What tasks threw into futures that nobody has looked at since. */
final class UnreadFailures {

  private static final int MAX_KEPT = 1_000;
  private static final Pattern ASSERTION_LIBRARY = Pattern.compile(
    "junit\\.|org\\.(junit|testng|assertj|hamcrest|mockito)\\.|com\\.google\\.common\\.truth\\."
  );

  private final List<Ending> unread = new ArrayList<>(0);
  private final Set<String> readOrigins = new HashSet<>();

  void stored(Thread thread, Throwable failure) {
    if (unread.size() < MAX_KEPT && (readOrigins.isEmpty() || !readOrigins.contains(originOf(failure)))) {
      unread.add(Ending.thrown(thread, failure));
    }
  }

  /**
   * Futures wrap a failure as they pass it on, and of the parts of a parallel stream only one's is passed on. So reading one
   * counts for all that began at the same line.
   */
  void read(Throwable failure) {
    String origin = originOf(failure);
    if (readOrigins.add(origin)) unread.removeIf(stored -> originOf(stored.thrown()).equals(origin));
  }

  /** Other exceptions are often dropped on purpose, as when a task is cancelled or interrupted. */
  Ending firstAssertion() {
    for (Ending stored : unread) {
      for (Throwable link : Causes.chainOf(stored.thrown())) if (link instanceof AssertionError) return stored;
    }
    return null;
  }

  Throwable first() {
    return unread.isEmpty() ? null : unread.get(0).thrown();
  }

  private static String originOf(Throwable failure) {
    List<Throwable> chain = Causes.chainOf(failure);
    Throwable root = chain.get(chain.size() - 1);
    for (StackTraceElement frame : root.getStackTrace()) {
      if (frame.getModuleName() == null && !ASSERTION_LIBRARY.matcher(frame.getClassName()).lookingAt()) {
        return root.getClass().getName() + frame;
      }
    }
    return root.getClass().getName();
  }
}
