package dev.interleave.frameworks;

import static dev.interleave.frameworks.Annotations.JUPITER;

import dev.interleave.loading.Program;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.util.List;
import java.util.Set;

/**
 * Decides whether Jupiter would do nothing for a test but construct its class and call methods in a documented order.
 * With no extension and no configuration, Jupiter acts on its own annotations alone, so any of those that is not
 * known here means no.
 */
final class PlainJupiter {

  private static final List<String> LIFECYCLE = List.of("BeforeAll", "BeforeEach", "AfterEach", "AfterAll");
  /** These change nothing when one test runs by itself. */
  private static final Set<String> INERT = Set.of(
    JUPITER + "DisplayName",
    JUPITER + "Tag",
    JUPITER + "Tags",
    JUPITER + "Order",
    JUPITER + "TestMethodOrder",
    "org.junit.platform.commons.annotation.Testable"
  );
  private static final List<String> PLUG_INS = List.of(
    "LauncherSessionListener",
    "LauncherInterceptor",
    "TestExecutionListener",
    "LauncherDiscoveryListener",
    "PostDiscoveryFilter"
  );

  private PlainJupiter() {}

  static boolean isPlain(TestCase test) {
    Class<?> type = test.testClass();
    Constructor<?>[] constructors = type.getDeclaredConstructors();
    if (test.classes().size() > 1 || constructors.length != 1 || constructors[0].getParameterCount() > 0) return false;
    if (!hasOnly(constructors[0], null) || test.method().getParameterCount() > 0) return false;
    if (!hasOnly(test.method(), "Test") && !isOnlyRepeated(test.method())) return false;
    List<Method> methods = Hierarchy.methodsOf(type);
    for (Class<?> each : Hierarchy.of(type)) {
      if (!hasOnly(each, null)) return false;
      for (Field field : each.getDeclaredFields()) {
        if (!hasOnly(field, null)) return false;
      }
    }
    for (String role : LIFECYCLE) {
      if (!hasPlainMethods(role, methods)) return false;
    }
    return true;
  }

  /** Configuration can turn on extensions, timeouts and another lifecycle, and plug-ins can do anything. */
  static boolean isUnconfigured(Program program) {
    for (String property : System.getProperties().stringPropertyNames()) {
      if (property.startsWith("junit.")) return false;
    }
    if (!program.findResources("junit-platform.properties").isEmpty()) return false;
    for (String plugIn : PLUG_INS) {
      for (URL file : program.findResources("META-INF/services/org.junit.platform.launcher." + plugIn)) {
        // JUnit's own listeners do nothing until they are configured.
        if (!file.getPath().matches(".*/junit-platform-[^/]*\\.jar!/.*")) return false;
      }
    }
    return true;
  }

  /** Jupiter's order within one class is not documented, and its rules for hiding changed between versions. */
  private static boolean hasPlainMethods(String role, List<Method> methods) {
    Class<?> lastOwner = null;
    for (Method method : methods) {
      if (!Annotations.has(method, JUPITER + role)) continue;
      Class<?> owner = method.getDeclaringClass();
      int modifiers = method.getModifiers();
      if (owner == lastOwner || owner.isInterface() || Modifier.isPrivate(modifiers)) return false;
      if (Modifier.isStatic(modifiers) != role.endsWith("All") || !hasOnly(method, role)) return false;
      if (method.getParameterCount() > 0 || method.getReturnType() != void.class) return false;
      for (Method other : methods) {
        if (other != method && other.getName().equals(method.getName())) return false;
      }
      lastOwner = owner;
    }
    return true;
  }

  private static boolean isOnlyRepeated(Method method) {
    Annotation[] annotations = method.getAnnotations();
    boolean isAlone =
      annotations.length == 1 &&
      annotations[0]
        .annotationType()
        .getName()
        .equals(JUPITER + "RepeatedTest");
    return isAlone && (int) Annotations.value(annotations[0], "value") > 0;
  }

  private static boolean hasOnly(AnnotatedElement element, String role) {
    for (Annotation annotation : Annotations.allOn(element)) {
      String name = annotation.annotationType().getName();
      if (name.startsWith("org.junit.") && !INERT.contains(name) && !name.equals(JUPITER + role)) return false;
    }
    return true;
  }
}
