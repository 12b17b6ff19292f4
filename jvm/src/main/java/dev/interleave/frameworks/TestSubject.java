package dev.interleave.frameworks;

import dev.interleave.api.Subject;
import dev.interleave.api.TestSkipped;
import java.util.List;

/** Runs one test, or one invocation of it, through its framework. */
public abstract class TestSubject implements Subject {

  /**
   * Only a framework's run tells how many invocations a parameterized test has, and that runs the user's code. So the
   * client asks for one after another, until one is absent.
   */
  public enum Presence {
    FOUND,
    ABSENT,
    /** The test failed or was skipped before its invocations were listed. */
    UNREACHED,
  }

  /** Counted from 1, the outermost level first. */
  protected final List<Integer> invocation;

  private TestCase test;
  private ClassLoader preparedFor;
  private volatile Presence presence;
  private volatile String displayName;

  protected TestSubject(TestCase test, List<Integer> invocation) {
    this.test = test;
    this.invocation = invocation;
    presence = invocation.isEmpty() ? Presence.FOUND : Presence.UNREACHED;
  }

  /** Looks up whatever stays the same while the loader does. */
  protected abstract void prepare(TestCase test) throws Throwable;

  protected abstract void execute() throws Throwable;

  @Override
  public final void run(ClassLoader loader) throws Throwable {
    if (test.whyNotRun() != null) throw new TestSkipped(test.whyNotRun());
    if (loader != preparedFor) {
      test = test.in(loader);
      prepare(test);
      preparedFor = loader;
    }
    execute();
  }

  public final Presence presence() {
    return presence;
  }

  /** Null unless it says more than the id. */
  public final String displayName() {
    return displayName;
  }

  protected final void setDisplayName(String name) {
    displayName = name;
  }

  protected final void markFound() {
    presence = Presence.FOUND;
  }

  /** What to throw when the framework ran without fault and the test was not among what it ran. */
  protected final TestSkipped absent() {
    if (presence == Presence.UNREACHED || invocation.isEmpty()) presence = Presence.ABSENT;
    return new TestSkipped(
      invocation.isEmpty() ? "The test framework did not run this test." : "The test has no such invocation."
    );
  }

  protected static TestSkipped skipped(String reason, String fallback) {
    return new TestSkipped(reason == null || reason.isBlank() ? fallback : reason);
  }
}
