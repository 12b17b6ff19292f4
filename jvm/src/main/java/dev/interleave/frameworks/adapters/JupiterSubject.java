package dev.interleave.frameworks.adapters;

import static dev.interleave.frameworks.Annotations.JUPITER;

import dev.interleave.frameworks.Annotations;
import dev.interleave.frameworks.TestCase;
import dev.interleave.frameworks.TestMethods;
import dev.interleave.frameworks.TestSubject;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.UniqueId;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs a test through the JUnit Platform, using only what every version from 1.0 to 6 has. */
public final class JupiterSubject extends TestSubject {

  private static final String ENGINE = "junit-jupiter";

  private final String methodName;
  /** The whole outermost class is selected, and all but the test's method filtered out. */
  private final boolean isFiltered;
  private final LauncherDiscoveryRequest request;
  private String uniqueId = "";
  private Launcher launcher;

  public JupiterSubject(TestCase test, List<Integer> invocation) {
    super(test, invocation);
    isFiltered = TestMethods.hasInheritedInner(test.classes());
    methodName = test.method().getName();
    LauncherDiscoveryRequestBuilder builder = LauncherDiscoveryRequestBuilder.request();
    if (isFiltered) {
      builder.selectors(DiscoverySelectors.selectClass(test.classes().get(0).getName()));
      List<String> classNames = test.classes().stream().map(Class::getName).toList();
      String parameters = parametersOf(test.method());
      builder.filters((PostDiscoveryFilter) node -> FilterResult.includedIf(adopt(node, classNames, parameters)));
    } else {
      uniqueId = uniqueIdOf(test, invocation.iterator()).toString();
      builder.selectors(DiscoverySelectors.selectUniqueId(uniqueId));
    }
    request = builder
      .filters(EngineFilter.includeEngines(ENGINE))
      .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
      .configurationParameter("junit.platform.output.capture.stdout", "false")
      .configurationParameter("junit.platform.output.capture.stderr", "false")
      .build();
    // Jars that do not go together show here, where that is not taken for a failure of the test.
    if (test.whyNotRun() == null) LauncherFactory.create().discover(request);
  }

  @Override
  protected void prepare(TestCase test) {
    launcher = LauncherFactory.create();
  }

  @Override
  protected void execute() throws Throwable {
    Run run = new Run();
    launcher.execute(request, run);
    if (run.failure != null) throw run.failure;
    if (run.hasPassed) return;
    throw run.isSkipped ? skipped(run.skipReason, "The test is disabled.") : absent();
  }

  /** Versions differ in the id of an inherited inner class, so the test is known by its source, and its id taken over. */
  private boolean adopt(TestDescriptor node, List<String> classNames, String parameters) {
    if (!(node.getSource().orElse(null) instanceof MethodSource method)) return false;
    if (!method.getMethodName().equals(methodName) || !parameters.equals(method.getMethodParameterTypes())) {
      return false;
    }
    List<String> around = new ArrayList<>();
    for (TestDescriptor at = node; at != null; at = at.getParent().orElse(null)) {
      if (at.getSource().orElse(null) instanceof ClassSource type) around.add(0, type.getClassName());
    }
    if (!around.equals(classNames)) return false;
    uniqueId = node.getUniqueId().toString();
    return true;
  }

  private static String parametersOf(Method method) {
    StringJoiner names = new StringJoiner(", ");
    for (Class<?> parameter : method.getParameterTypes()) names.add(parameter.getName());
    return names.toString();
  }

  private static UniqueId uniqueIdOf(TestCase test, Iterator<Integer> numbers) {
    UniqueId id = UniqueId.forEngine(ENGINE);
    for (Class<?> type : test.classes()) {
      boolean isOutermost = type == test.classes().get(0);
      boolean isTemplate = TestMethods.isClassTemplate(type);
      String segment = (isOutermost ? "class" : "nested-class") + (isTemplate ? "-template" : "");
      id = id.append(segment, isOutermost ? type.getName() : type.getSimpleName());
      if (isTemplate) id = id.append("class-template-invocation", "#" + numbers.next());
    }
    Method method = test.method();
    String signature = method.getName() + "(" + parametersOf(method) + ")";
    if (!Annotations.has(method, JUPITER + "TestTemplate")) {
      return id.append(Annotations.has(method, JUPITER + "TestFactory") ? "test-factory" : "method", signature);
    }
    int number = TestMethods.isRepeated(method) ? 1 : numbers.next();
    return id.append("test-template", signature).append("test-template-invocation", "#" + number);
  }

  private final class Run implements TestExecutionListener {

    Throwable failure;
    boolean hasPassed;
    boolean isSkipped;
    String skipReason;

    @Override
    public void executionStarted(TestIdentifier node) {
      notice(node);
    }

    @Override
    public void executionSkipped(TestIdentifier node, String reason) {
      notice(node);
      skip(reason);
    }

    @Override
    public void executionFinished(TestIdentifier node, TestExecutionResult result) {
      Throwable thrown = result.getThrowable().orElse(null);
      TestExecutionResult.Status status = result.getStatus();
      if (status == TestExecutionResult.Status.ABORTED) {
        skip(thrown == null ? null : thrown.getMessage());
      } else if (status == TestExecutionResult.Status.SUCCESSFUL) {
        hasPassed |= isTest(node);
        // The invocations were listed and this one is not among them, whatever a class's teardown makes of that.
        if (presence() == Presence.UNREACHED && !isSkipped && failure == null && isAroundTest(node)) absent();
      } else if (failure == null && presence() != Presence.ABSENT) {
        failure = thrown != null ? thrown : new AssertionError(node.getDisplayName() + " failed");
      }
    }

    private void skip(String reason) {
      if (!isSkipped) skipReason = reason;
      isSkipped = true;
    }

    private void notice(TestIdentifier node) {
      if (!isTest(node)) return;
      markFound();
      String name = node.getDisplayName();
      if (!name.startsWith(methodName + "(") && !name.startsWith("repetition ")) setDisplayName(name);
    }

    private boolean isTest(TestIdentifier node) {
      String id = node.getUniqueId();
      return uniqueId.equals(isFiltered ? id.replaceAll("/\\[class-template-invocation:#\\d+]", "") : id);
    }

    private boolean isAroundTest(TestIdentifier node) {
      return uniqueId.startsWith(node.getUniqueId());
    }
  }
}
