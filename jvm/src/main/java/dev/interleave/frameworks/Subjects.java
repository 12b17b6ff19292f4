package dev.interleave.frameworks;

import dev.interleave.api.SetupProblem;
import dev.interleave.loading.Program;
import java.lang.reflect.InvocationTargetException;
import java.util.List;

/** Chooses how a test is run. */
public final class Subjects {

  private final Program program;
  private Boolean isUnconfigured;

  public Subjects(Program program) {
    this.program = program;
  }

  public TestSubject of(TestCase test, List<Integer> invocation) {
    return switch (test.framework()) {
      case MAIN -> new MainSubject(test);
      case JUNIT4 -> adapter("JUnit4Subject", test, invocation);
      case TESTNG -> adapter("TestNgSubject", test, invocation);
      case JUPITER -> isPlain(test) ? new PlainJupiterSubject(test) : launched(test, invocation);
    };
  }

  private boolean isPlain(TestCase test) {
    if (isUnconfigured == null) isUnconfigured = PlainJupiter.isUnconfigured(program);
    return isUnconfigured && PlainJupiter.isPlain(test);
  }

  private TestSubject launched(TestCase test, List<Integer> invocation) {
    require("org/junit/platform/launcher/Launcher", "junit-platform-launcher", test);
    require("org/junit/jupiter/engine/JupiterTestEngine", "junit-jupiter-engine", test);
    return adapter("JupiterSubject", test, invocation);
  }

  private void require(String internalName, String artifact, TestCase test) {
    if (program.originOf(internalName) != null) return;
    throw new SetupProblem(
      test.id() + " needs " + artifact + ", which is not on the classpath.",
      "Add " + artifact + " to the test classpath, in the version that goes with the project's JUnit."
    );
  }

  /** Adapters are loaded beside the user's framework, and so cannot be named here. */
  private TestSubject adapter(String name, TestCase test, List<Integer> invocation) {
    try {
      return (TestSubject) Class.forName("dev.interleave.frameworks.adapters." + name, true, program.frameworkLoader())
        .getConstructor(TestCase.class, List.class)
        .newInstance(test, invocation);
    } catch (ReflectiveOperationException | LinkageError e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      throw new SetupProblem(
        "The test framework of " + test.id() + " did not start: " + cause,
        "Check that all of the framework's jars are on the classpath, in versions that go together."
      );
    }
  }
}
