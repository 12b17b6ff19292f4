package dev.interleave.result;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Describes what a test threw. Class names have dots here, as in a stack trace. */
public final class Failures {

  private static final int MAX_TEXT = 8000;
  private static final int MAX_FRAMES = 64;

  private static final Set<String> WRAPPERS = Set.of(
    "java.util.concurrent.ExecutionException",
    "java.util.concurrent.CompletionException",
    "java.lang.reflect.InvocationTargetException",
    "java.lang.reflect.UndeclaredThrowableException",
    "java.lang.ExceptionInInitializerError"
  );
  private static final Set<String> TEST_TIMEOUTS = Set.of(
    "org.junit.runners.model.TestTimedOutException",
    "org.testng.internal.thread.ThreadTimeoutException"
  );

  private Failures() {}

  /** The failure has no steps yet. */
  public static Failure of(Throwable thrown, String threadName, Predicate<String> isProjectClass) {
    List<Throwable> chain = Causes.chainOf(thrown);
    int first = 0;
    while (first + 1 < chain.size() && onlyWraps(chain.get(first), chain.get(first + 1))) first++;
    Throwable shown = chain.get(first);
    Throwable root = chain.get(chain.size() - 1);
    Throwable assertion = innermostAssertion(chain);
    boolean isTimeout = assertion == null && isTestTimeout(shown);

    String message = messageOf(shown);
    if (message == null || message.isBlank()) message = shown.getClass().getName();
    if (root != shown && !isTimeout && !mentions(message, root)) message += "\nCaused by: " + describe(root);
    String[] compared = assertion == null ? new String[2] : comparedValues(assertion);
    return new Failure(
      assertion != null ? "assertion" : isTimeout ? "timeout" : "exception",
      shorten(message),
      threadName,
      shown.getClass().getName(),
      shorten(compared[0]),
      shorten(compared[1]),
      frames(mostTellingStack(chain, isProjectClass), isProjectClass),
      null,
      List.of(),
      null,
      null,
      null
    );
  }

  /** Leaves out the runner's frames, the JVM's hidden ones, and those of the framework below the project's outermost one. */
  public static List<Frame> frames(StackTraceElement[] stack, Predicate<String> isProjectClass) {
    List<Frame> frames = new ArrayList<>();
    int projectEnd = 0;
    for (StackTraceElement element : stack) {
      if (element.getClassName().contains("/")) continue;
      boolean isProject = isProjectClass.test(element.getClassName());
      if (!isProject && isRunners(element.getClassName())) continue;
      Integer line = element.getLineNumber() > 0 ? element.getLineNumber() : null;
      frames.add(new Frame(element.getClassName(), element.getMethodName(), element.getFileName(), line, isProject));
      if (isProject) projectEnd = frames.size();
    }
    return List.copyOf(frames.subList(0, Math.min(projectEnd > 0 ? projectEnd : frames.size(), MAX_FRAMES)));
  }

  private static boolean isRunners(String className) {
    // The build moves the hooks into a package of the JDK's, and changes this name with them.
    return className.startsWith("dev.interleave.") || className.startsWith("dev.interleave.hooks.");
  }

  private static boolean onlyWraps(Throwable outer, Throwable cause) {
    if (WRAPPERS.contains(outer.getClass().getName())) return true;
    String message = messageOf(outer);
    return message == null || message.equals(describe(cause));
  }

  private static Throwable innermostAssertion(List<Throwable> chain) {
    for (int i = chain.size() - 1; i >= 0; i--) {
      if (chain.get(i) instanceof AssertionError) return chain.get(i);
    }
    return null;
  }

  /** The stack of the innermost cause that passed through the project. */
  private static StackTraceElement[] mostTellingStack(List<Throwable> chain, Predicate<String> isProjectClass) {
    for (int i = chain.size() - 1; i >= 0; i--) {
      StackTraceElement[] stack = chain.get(i).getStackTrace();
      for (StackTraceElement element : stack) {
        if (isProjectClass.test(element.getClassName())) return stack;
      }
    }
    return chain.get(chain.size() - 1).getStackTrace();
  }

  /** Jupiter has no class of its own for this, so it is known by its wording. */
  private static boolean isTestTimeout(Throwable thrown) {
    String type = thrown.getClass().getName();
    if (!type.equals("java.util.concurrent.TimeoutException")) return TEST_TIMEOUTS.contains(type);
    return String.valueOf(messageOf(thrown)).matches("\\S+\\(.*\\) timed out after \\d+ \\w+");
  }

  private static boolean mentions(String message, Throwable cause) {
    String text = messageOf(cause);
    return message.contains(text == null ? cause.getClass().getName() : text);
  }

  private static String describe(Throwable thrown) {
    String message = messageOf(thrown);
    return thrown.getClass().getName() + (message == null ? "" : ": " + message);
  }

  private static String messageOf(Throwable thrown) {
    try {
      return thrown.getMessage();
    } catch (RuntimeException brokenOverride) {
      return null;
    }
  }

  /** Expected and actual, or two nulls. */
  private static String[] comparedValues(Throwable assertion) {
    for (Class<?> type = assertion.getClass(); type != AssertionError.class; type = type.getSuperclass()) {
      try {
        switch (type.getName()) {
          case "org.opentest4j.AssertionFailedError":
            return new String[] { wrappedValue(type, "expected", assertion), wrappedValue(type, "actual", assertion) };
          case "org.junit.ComparisonFailure", "junit.framework.ComparisonFailure":
            return new String[] {
              (String) type.getMethod("getExpected").invoke(assertion),
              (String) type.getMethod("getActual").invoke(assertion),
            };
          default:
        }
      } catch (ReflectiveOperationException otherVersion) {
        break;
      }
    }
    String message = messageOf(assertion);
    if (message == null) return new String[2];
    String[] junit4 = between(message, "expected:<", "> but was:<", ">");
    return junit4[0] != null ? junit4 : between(message, "expected [", "] but found [", "]");
  }

  private static String wrappedValue(Class<?> type, String name, Throwable assertion)
    throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    Object wrapper = field.get(assertion);
    return wrapper == null ? null : (String) wrapper.getClass().getMethod("getStringRepresentation").invoke(wrapper);
  }

  private static String[] between(String message, String opening, String middle, String closing) {
    int start = message.indexOf(opening);
    int split = start < 0 ? -1 : message.indexOf(middle, start + opening.length());
    if (split < 0 || !message.endsWith(closing)) return new String[2];
    return new String[] {
      message.substring(start + opening.length(), split),
      message.substring(split + middle.length(), message.length() - closing.length()),
    };
  }

  private static String shorten(String text) {
    if (text == null || text.length() <= MAX_TEXT) return text;
    return text.substring(0, MAX_TEXT) + "… (" + (text.length() - MAX_TEXT) + " more characters)";
  }
}
