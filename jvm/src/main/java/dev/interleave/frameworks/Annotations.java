package dev.interleave.frameworks;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads annotations by name, since the runner does not link against the user's framework. */
public final class Annotations {

  public static final String JUPITER = "org.junit.jupiter.api.";

  /** Nothing on these matters here, and the JDK generates a class for each kind of annotation that is read. */
  private static final Set<String> NOT_COMPOSED = Set.of(
    JUPITER + "Test",
    JUPITER + "BeforeEach",
    JUPITER + "AfterEach",
    JUPITER + "BeforeAll",
    JUPITER + "AfterAll"
  );

  private Annotations() {}

  /** The element's annotations, then theirs, and so on: Jupiter lets users compose their own. */
  public static List<Annotation> allOn(AnnotatedElement element) {
    List<Annotation> found = new ArrayList<>(List.of(element.getAnnotations()));
    Set<Class<?>> opened = new HashSet<>();
    for (int i = 0; i < found.size(); i++) {
      Class<?> type = found.get(i).annotationType();
      boolean mayBeComposed = !type.getName().startsWith("java.") && !NOT_COMPOSED.contains(type.getName());
      if (mayBeComposed && opened.add(type)) found.addAll(List.of(type.getDeclaredAnnotations()));
    }
    return found;
  }

  /** Null if there is none. */
  public static Annotation find(AnnotatedElement element, String typeName) {
    for (Annotation annotation : allOn(element)) {
      if (annotation.annotationType().getName().equals(typeName)) return annotation;
    }
    return null;
  }

  public static boolean has(AnnotatedElement element, String typeName) {
    return find(element, typeName) != null;
  }

  public static Object value(Annotation annotation, String name) {
    try {
      return annotation.annotationType().getMethod(name).invoke(annotation);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot read " + name + " of " + annotation.annotationType().getName(), e);
    }
  }
}
