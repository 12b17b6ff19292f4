package dev.interleave.frameworks;

import static dev.interleave.frameworks.Annotations.JUPITER;

import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Runs a {@linkplain PlainJupiter plain} test without JUnit's launcher, which costs more than most tests do. */
final class PlainJupiterSubject extends TestSubject {

  private Constructor<?> constructor;
  private Method testMethod;
  private Method[] beforeAll;
  private Method[] beforeEach;
  private Method[] afterEach;
  private Method[] afterAll;

  PlainJupiterSubject(TestCase test) {
    super(test, List.of());
    Annotation name = Annotations.find(test.method(), JUPITER + "DisplayName");
    if (name != null) setDisplayName((String) Annotations.value(name, "value"));
  }

  @Override
  protected void prepare(TestCase test) throws NoSuchMethodException {
    constructor = test.testClass().getDeclaredConstructor();
    constructor.setAccessible(true);
    testMethod = test.method();
    testMethod.setAccessible(true);
    List<Method> methods = Hierarchy.methodsOf(test.testClass());
    afterEach = withRole("AfterEach", methods);
    afterAll = withRole("AfterAll", methods);
    Collections.reverse(methods);
    beforeAll = withRole("BeforeAll", methods);
    beforeEach = withRole("BeforeEach", methods);
  }

  @Override
  protected void execute() throws Throwable {
    Throwable thrown;
    try {
      for (Method method : beforeAll) Reflection.call(method, null);
      thrown = runOn(Reflection.construct(constructor));
    } catch (Throwable e) {
      thrown = e;
    }
    if (afterAll.length > 0) Thread.interrupted();
    thrown = cleanUp(afterAll, null, thrown);
    if (thrown != null) throw isAbort(thrown) ? skipped(thrown.getMessage(), "An assumption does not hold.") : thrown;
  }

  private Throwable runOn(Object instance) {
    Throwable thrown = null;
    try {
      for (Method method : beforeEach) Reflection.call(method, instance);
      Reflection.call(testMethod, instance);
    } catch (Throwable e) {
      thrown = e;
    }
    return cleanUp(afterEach, instance, thrown);
  }

  /** Every method runs. The first failure counts, and a failure outranks an assumption that does not hold. */
  private static Throwable cleanUp(Method[] methods, Object instance, Throwable earlier) {
    Throwable thrown = earlier;
    for (Method method : methods) {
      try {
        Reflection.call(method, instance);
      } catch (Throwable e) {
        if (thrown == null || (isAbort(thrown) && !isAbort(e))) thrown = e;
      }
    }
    return thrown;
  }

  private static boolean isAbort(Throwable thrown) {
    return (
      Hierarchy.extendsClassNamed(thrown.getClass(), "org.opentest4j.TestAbortedException") ||
      Hierarchy.extendsClassNamed(thrown.getClass(), "org.junit.internal.AssumptionViolatedException")
    );
  }

  private static Method[] withRole(String role, List<Method> methods) {
    List<Method> found = new ArrayList<>();
    for (Method method : methods) {
      if (!Annotations.has(method, JUPITER + role)) continue;
      method.setAccessible(true);
      found.add(method);
    }
    return found.toArray(new Method[0]);
  }
}
