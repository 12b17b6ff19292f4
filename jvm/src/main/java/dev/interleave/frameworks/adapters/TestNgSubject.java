package dev.interleave.frameworks.adapters;

import dev.interleave.frameworks.Hierarchy;
import dev.interleave.frameworks.TestCase;
import dev.interleave.frameworks.TestSubject;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.testng.IMethodInstance;
import org.testng.IMethodInterceptor;
import org.testng.ITestContext;
import org.testng.ITestNGListener;
import org.testng.ITestResult;
import org.testng.SkipException;
import org.testng.TestListenerAdapter;
import org.testng.TestNG;
import org.testng.annotations.Test;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlInclude;
import org.testng.xml.XmlSuite;
import org.testng.xml.XmlTest;

/** Runs a TestNG test as a suite of its own, after the tests of its class that it depends on. */
public final class TestNgSubject extends TestSubject {

  private TestCase test;
  private List<String> methods;

  public TestNgSubject(TestCase test, List<Integer> invocation) {
    super(test, invocation);
  }

  @Override
  protected void prepare(TestCase test) {
    this.test = test;
    methods = withDependencies(test);
  }

  @Override
  protected void execute() throws Throwable {
    Test annotation = test.method().getAnnotation(Test.class);
    if (annotation != null && !annotation.enabled()) throw skipped(null, "The test is disabled.");
    Run run = new Run();
    TestNG testNg = new TestNG(false);
    testNg.setVerbose(0);
    testNg.setXmlSuites(List.of(suite()));
    testNg.addListener((ITestNGListener) run);
    testNg.run();
    if (run.failure != null) throw run.failure;
    if (run.hasPassed) return;
    throw run.isSkipped ? skipped(run.skipReason, "The test was skipped.") : absent();
  }

  private XmlSuite suite() {
    List<XmlInclude> includes = new ArrayList<>();
    for (String method : methods) {
      boolean isOneRow = includes.isEmpty() && !invocation.isEmpty();
      includes.add(
        new XmlInclude(method, new ArrayList<>(isOneRow ? List.of(invocation.get(0) - 1) : List.of()), includes.size())
      );
    }
    XmlClass xmlClass = new XmlClass(test.testClass());
    xmlClass.setIncludedMethods(includes);
    XmlSuite suite = new XmlSuite();
    XmlTest xmlTest = new XmlTest(suite);
    xmlTest.setName(test.testClass().getSimpleName());
    xmlTest.setXmlClasses(new ArrayList<>(List.of(xmlClass)));
    return suite;
  }

  /** The test's own name comes first. */
  private static List<String> withDependencies(TestCase test) {
    List<Method> candidates = Hierarchy.methodsOf(test.testClass());
    List<Method> needed = new ArrayList<>(List.of(test.method()));
    List<String> names = new ArrayList<>(List.of(test.method().getName()));
    for (int i = 0; i < needed.size(); i++) {
      for (Method candidate : candidates) {
        if (names.contains(candidate.getName()) || !dependsOn(needed.get(i), candidate)) continue;
        needed.add(candidate);
        names.add(candidate.getName());
      }
    }
    return names;
  }

  /** Both kinds of dependency are regular expressions. */
  private static boolean dependsOn(Method method, Method candidate) {
    Test dependent = method.getAnnotation(Test.class);
    if (dependent == null) return false;
    String fullName = candidate.getDeclaringClass().getName() + "." + candidate.getName();
    for (String pattern : dependent.dependsOnMethods()) {
      if (candidate.getName().matches(pattern) || fullName.matches(pattern)) return true;
    }
    Test other = candidate.getAnnotation(Test.class);
    for (String pattern : dependent.dependsOnGroups()) {
      for (String group : other == null ? new String[0] : other.groups()) {
        if (group.matches(pattern)) return true;
      }
    }
    return false;
  }

  /** TestNG calls this from its own threads when a test has a pool, so it collects nothing in lists. */
  private final class Run extends TestListenerAdapter implements IMethodInterceptor {

    volatile Throwable failure;
    volatile boolean hasPassed;
    volatile boolean isSkipped;
    volatile String skipReason;

    /** TestNG adds all the tests of a class's member classes, whichever methods the suite includes. */
    @Override
    public List<IMethodInstance> intercept(List<IMethodInstance> found, ITestContext context) {
      List<IMethodInstance> own = new ArrayList<>(found);
      own.removeIf(each -> each.getMethod().getTestClass().getRealClass() != test.testClass());
      return own;
    }

    @Override
    public void onTestStart(ITestResult result) {
      if (!isTest(result) || invocation.isEmpty() || result.getParameters().length == 0) return;
      markFound();
      if (displayName() == null) setDisplayName(Arrays.deepToString(result.getParameters()));
    }

    @Override
    public void onTestSuccess(ITestResult result) {
      if (isTest(result)) hasPassed = true;
    }

    @Override
    public void onTestFailedButWithinSuccessPercentage(ITestResult result) {
      onTestSuccess(result);
    }

    @Override
    public void onTestFailure(ITestResult result) {
      if (failure == null) {
        failure =
          result.getThrowable() != null ? result.getThrowable() : new AssertionError(result.getName() + " failed");
      }
    }

    @Override
    public void onConfigurationFailure(ITestResult result) {
      if (!(result.getThrowable() instanceof SkipException)) onTestFailure(result);
    }

    @Override
    public void onTestSkipped(ITestResult result) {
      if (!isTest(result)) return;
      Throwable thrown = result.getThrowable();
      // TestNG skips a test whose data provider throws, which would hide a fault here.
      if (thrown != null && presence() == Presence.UNREACHED && !isSkip(thrown)) onTestFailure(result);
      isSkipped = true;
      skipReason = thrown == null ? null : thrown.getMessage();
    }

    private boolean isSkip(Throwable thrown) {
      return thrown instanceof SkipException || thrown.getCause() instanceof SkipException;
    }

    private boolean isTest(ITestResult result) {
      return result.getMethod().getMethodName().equals(methods.get(0));
    }
  }
}
