package dev.interleave.frameworks;

import static dev.interleave.frameworks.Annotations.JUPITER;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Each framework's rules for which methods of a class are tests. No code of the user's runs here. */
public final class TestMethods {

  private static final String TESTNG = "org.testng.annotations.";

  private TestMethods() {}

  /** The tests of the last class, which runs inside the others. */
  static List<TestCase> of(List<Class<?>> classes) {
    Class<?> testClass = classes.get(classes.size() - 1);
    List<Method> methods = Hierarchy.methodsOf(testClass);
    List<TestCase> tests = new ArrayList<>();
    for (Method method : methods) {
      Framework framework = frameworkOf(method, testClass);
      if (framework == null) continue;
      // JUnit 4 and TestNG run the override of a test even if it is not annotated. Jupiter does not.
      boolean isReplaced = framework == Framework.JUPITER ? isOverridden(method, methods) : isListed(method, tests);
      if (isReplaced) continue;
      String id =
        classId(classes) +
        "#" +
        method.getName() +
        (isOverloaded(method, methods, testClass) ? parameters(method) : "");
      tests.add(
        new TestCase(
          id,
          framework,
          classes,
          method,
          levels(framework, classes, method),
          whyNotRun(framework, classes, method)
        )
      );
    }
    return tests;
  }

  /** Null if the class has none. From Java 25 on, it need not be public or static, or take arguments. */
  static TestCase mainOf(Class<?> type) {
    Method found = null;
    for (Method method : Hierarchy.methodsOf(type)) {
      if (!method.getName().equals("main") || method.getReturnType() != void.class) continue;
      if (Modifier.isPrivate(method.getModifiers())) continue;
      boolean takesArguments = List.of(method.getParameterTypes()).equals(List.of(String[].class));
      if (takesArguments && (found == null || found.getParameterCount() == 0)) found = method;
      if (method.getParameterCount() == 0 && found == null) found = method;
    }
    return found == null ? null : new TestCase(type.getName() + "#main", Framework.MAIN, List.of(type), found, 0, null);
  }

  public static boolean isClassTemplate(Class<?> type) {
    for (Class<?> each : Hierarchy.of(type)) {
      if (Annotations.has(each, JUPITER + "ClassTemplate")) return true;
    }
    return false;
  }

  /** Every repetition is the same test, and the runner does its own repeating. */
  public static boolean isRepeated(Method method) {
    return Annotations.has(method, JUPITER + "RepeatedTest");
  }

  /** JUnit 5 cannot select a test, let alone an invocation, in an inner class that its outer class inherits. */
  public static boolean hasInheritedInner(List<Class<?>> classes) {
    for (int i = 1; i < classes.size(); i++) {
      if (classes.get(i).getEnclosingClass() != classes.get(i - 1)) return true;
    }
    return false;
  }

  static boolean isInner(Class<?> type) {
    return type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
  }

  /** An inherited inner class is named after the class that it runs in, so that ids are unique. */
  private static String classId(List<Class<?>> classes) {
    StringBuilder id = new StringBuilder(classes.get(0).getName());
    for (Class<?> inner : classes.subList(1, classes.size())) id.append('$').append(inner.getSimpleName());
    return id.toString();
  }

  private static Framework frameworkOf(Method method, Class<?> testClass) {
    boolean hasTestNgRole = false;
    for (Annotation annotation : Annotations.allOn(method)) {
      String name = annotation.annotationType().getName();
      switch (name) {
        case JUPITER + "Test", JUPITER + "TestTemplate", JUPITER + "TestFactory":
          return Framework.JUPITER;
        case "org.junit.Test", "org.junit.experimental.theories.Theory":
          return Framework.JUNIT4;
        case TESTNG + "Test":
          return Framework.TESTNG;
        case TESTNG + "Parameters", TESTNG + "Ignore":
          break;
        default:
          hasTestNgRole |= name.startsWith(TESTNG);
      }
    }
    int modifiers = method.getModifiers();
    if (!Modifier.isPublic(modifiers) || Modifier.isStatic(modifiers) || method.getReturnType() != void.class) {
      return null;
    }
    boolean looksLikeJUnit3 = method.getName().startsWith("test") && method.getParameterCount() == 0;
    if (looksLikeJUnit3 && Hierarchy.extendsClassNamed(testClass, "junit.framework.TestCase")) return Framework.JUNIT4;
    return !hasTestNgRole && hasClassLevelTestNg(method.getDeclaringClass()) ? Framework.TESTNG : null;
  }

  private static boolean hasClassLevelTestNg(Class<?> type) {
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      if (Annotations.has(each, TESTNG + "Test")) return true;
    }
    return false;
  }

  private static boolean isOverridden(Method method, List<Method> methods) {
    for (Method earlier : methods.subList(0, methods.indexOf(method))) {
      if (Hierarchy.haveSameSignature(method, earlier)) return true;
    }
    return false;
  }

  private static boolean isListed(Method method, List<TestCase> tests) {
    for (TestCase test : tests) {
      if (Hierarchy.haveSameSignature(method, test.method())) return true;
    }
    return false;
  }

  private static boolean isOverloaded(Method method, List<Method> methods, Class<?> testClass) {
    for (Method other : methods) {
      boolean isOverload = other.getName().equals(method.getName()) && !Hierarchy.haveSameSignature(method, other);
      if (isOverload && frameworkOf(other, testClass) != null) return true;
    }
    return false;
  }

  private static String parameters(Method method) {
    StringJoiner list = new StringJoiner(",", "(", ")");
    for (Class<?> type : method.getParameterTypes()) list.add(type.getTypeName());
    return list.toString();
  }

  private static int levels(Framework framework, List<Class<?>> classes, Method method) {
    if (framework == Framework.JUNIT4) {
      Annotation runWith = Annotations.find(classes.get(classes.size() - 1), "org.junit.runner.RunWith");
      if (runWith == null) return 0;
      return Hierarchy.extendsClassNamed(
        (Class<?>) Annotations.value(runWith, "value"),
        "org.junit.runners.Parameterized"
      )
        ? 1
        : 0;
    }
    if (framework == Framework.TESTNG) {
      Annotation test = Annotations.find(method, TESTNG + "Test");
      return test == null || Annotations.value(test, "dataProvider").equals("") ? 0 : 1;
    }
    if (hasInheritedInner(classes)) return 0;
    int levels = Annotations.has(method, JUPITER + "TestTemplate") && !isRepeated(method) ? 1 : 0;
    for (Class<?> type : classes) {
      if (isClassTemplate(type)) levels++;
    }
    return levels;
  }

  private static String whyNotRun(Framework framework, List<Class<?>> classes, Method method) {
    if (framework != Framework.JUPITER) return null;
    for (Class<?> type : classes) {
      if (Modifier.isPrivate(type.getModifiers())) return "JUnit does not run the tests of a private class.";
      if (isInner(type) && !Annotations.has(type, JUPITER + "Nested")) {
        return "JUnit runs the tests of an inner class only if it has @Nested.";
      }
    }
    if (Modifier.isPrivate(method.getModifiers())) return "JUnit does not run a private method.";
    if (Modifier.isStatic(method.getModifiers())) return "JUnit does not run a static method.";
    Class<?>[] parameters = method.getParameterTypes();
    boolean suspends =
      parameters.length > 0 && parameters[parameters.length - 1].getName().startsWith("kotlin.coroutines.");
    boolean mayReturn = suspends || Annotations.has(method, JUPITER + "TestFactory");
    return mayReturn || method.getReturnType() == void.class
      ? null
      : "JUnit does not run a method that returns a value.";
  }
}
