package dev.interleave.frameworks;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/**
 * A test method, in the class that it runs in.
 *
 * @param classes that class, after the classes that JUnit runs it inside of
 * @param levels how many numbers name one invocation: one for a parameterized method, and one for each parameterized
 *     class around it
 * @param whyNotRun null, unless the framework would pass over the method
 */
public record TestCase(
  String id,
  Framework framework,
  List<Class<?>> classes,
  Method method,
  int levels,
  String whyNotRun
) {
  public Class<?> testClass() {
    return classes.get(classes.size() - 1);
  }

  /** The same test after the program was reloaded. */
  public TestCase in(ClassLoader loader) throws ReflectiveOperationException {
    if (Class.forName(testClass().getName(), false, loader) == testClass()) return this;
    List<Class<?>> reloaded = new ArrayList<>();
    for (Class<?> type : classes) reloaded.add(Class.forName(type.getName(), false, loader));
    for (Method candidate : Class.forName(method.getDeclaringClass().getName(), false, loader).getDeclaredMethods()) {
      if (candidate.toString().equals(method.toString())) {
        return new TestCase(id, framework, reloaded, candidate, levels, whyNotRun);
      }
    }
    throw new NoSuchMethodException(id);
  }
}
