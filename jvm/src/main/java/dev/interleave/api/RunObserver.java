package dev.interleave.api;

/** Hears of each execution of a subject. It is called outside the scheduler's control, and must be quick. */
public interface RunObserver {
  /** Before every execution, those for shrinking too. */
  void runStarting();

  /** The execution that just ended is the one whose output the user should see, unless a later one is. */
  void keepOutput();

  /** After every execution that counts as searched. */
  void searched(int runs);

  boolean isCancelled();
}
