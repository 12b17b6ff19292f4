package dev.interleave.api;

/** One test, as the explorer and stress mode see it. */
@FunctionalInterface
public interface Subject {
  /**
   * Runs the test's whole lifecycle once, on the calling thread, and throws what the test failed with. The loader is
   * usually the one of the last call, so whatever was looked up in it may be kept until it changes.
   */
  void run(ClassLoader loader) throws Throwable;
}
