package dev.interleave.frameworks.adapters;

import dev.interleave.frameworks.TestCase;
import dev.interleave.frameworks.TestSubject;
import java.util.ArrayList;
import java.util.List;
import org.junit.Ignore;
import org.junit.internal.builders.AllDefaultPossibilitiesBuilder;
import org.junit.internal.runners.ErrorReportingRunner;
import org.junit.internal.runners.JUnit38ClassRunner;
import org.junit.runner.Description;
import org.junit.runner.Result;
import org.junit.runner.Runner;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;
import org.junit.runners.BlockJUnit4ClassRunner;
import org.junit.runners.JUnit4;

/** Runs a JUnit 4 or JUnit 3 test with the runner that its class asks for. */
public final class JUnit4Subject extends TestSubject {

  private TestCase test;
  /** JUnit's default runner holds nothing of the test's, so it serves every run, at little more than a call's cost. */
  private Runner reusable;

  public JUnit4Subject(TestCase test, List<Integer> invocation) {
    super(test, invocation);
  }

  @Override
  protected void prepare(TestCase test) {
    this.test = test;
    reusable = null;
  }

  @Override
  protected void execute() throws Throwable {
    Runner runner = reusable != null ? reusable : newRunner();
    Run run = new Run();
    RunNotifier notifier = new RunNotifier();
    notifier.addListener(run);
    runner.run(notifier);
    // Mockito's strict runner looks for unused stubs when it hears this.
    if (reusable == null) notifier.fireTestRunFinished(new Result());
    if (run.failure != null) throw run.failure;
    if (run.passed > 0) return;
    throw run.isSkipped ? skipped(run.skipReason, "The test is ignored.") : absent();
  }

  private Runner newRunner() throws Throwable {
    Ignore ignore = test.testClass().getAnnotation(Ignore.class);
    if (ignore != null) throw skipped(ignore.value(), "The class is ignored.");
    Runner runner = unfilteredRunner();
    if (runner instanceof ErrorReportingRunner) return runner;
    List<Description> matches = new ArrayList<>();
    collectMatches(runner.getDescription(), matches);
    if (!invocation.isEmpty()) {
      if (invocation.get(0) > matches.size()) throw absent();
      matches = List.of(matches.get(invocation.get(0) - 1));
      markFound();
      setDisplayName(matches.get(0).getMethodName());
    }
    try {
      new Only(matches).apply(runner);
    } catch (NoTestsRemainException e) {
      throw absent();
    }
    if (runner.getClass() == JUnit4.class || runner.getClass() == BlockJUnit4ClassRunner.class) reusable = runner;
    return runner;
  }

  /** A {@code suite()} method is passed over, since the nested suites that it returns cannot be filtered. */
  @SuppressWarnings("deprecation") // JUnit 4.12 has no other constructor.
  private Runner unfilteredRunner() {
    Runner runner = new AllDefaultPossibilitiesBuilder(false).safeRunnerForClass(test.testClass());
    if (runner.getClass() != JUnit38ClassRunner.class) return runner;
    return new JUnit38ClassRunner(junit.framework.TestSuite.createTest(test.testClass(), test.method().getName()));
  }

  /** Runners add a test's parameters to its name in many ways: {@code adds[0]}, {@code adds(1, 2) [0]}. */
  private void collectMatches(Description description, List<Description> matches) {
    String method = test.method().getName();
    String name = description.isTest() ? description.getMethodName() : description.getDisplayName();
    boolean isNamed =
      name != null &&
      name.startsWith(method) &&
      (name.length() == method.length() || "[( ".indexOf(name.charAt(method.length())) >= 0);
    if (isNamed && !(description.isSuite() && name.equals(test.testClass().getName()))) matches.add(description);
    else for (Description child : description.getChildren()) collectMatches(child, matches);
  }

  private static final class Only extends Filter {

    private final List<Description> wanted = new ArrayList<>();

    Only(List<Description> matches) {
      wanted.addAll(matches);
      for (int i = 0; i < wanted.size(); i++) wanted.addAll(wanted.get(i).getChildren());
    }

    @Override
    public boolean shouldRun(Description description) {
      if (wanted.contains(description)) return true;
      for (Description child : description.getChildren()) {
        if (shouldRun(child)) return true;
      }
      return false;
    }

    @Override
    public String describe() {
      return wanted.toString();
    }
  }

  private static final class Run extends RunListener {

    Throwable failure;
    int passed;
    boolean isSkipped;
    String skipReason;

    @Override
    public void testFinished(Description description) {
      passed++;
    }

    @Override
    public void testFailure(Failure failed) {
      if (failure == null) failure = failed.getException();
    }

    @Override
    public void testAssumptionFailure(Failure failed) {
      passed--;
      isSkipped = true;
      skipReason = failed.getMessage();
    }

    @Override
    public void testIgnored(Description description) {
      Ignore ignore = description.getAnnotation(Ignore.class);
      isSkipped = true;
      skipReason = ignore == null ? null : ignore.value();
    }
  }
}
