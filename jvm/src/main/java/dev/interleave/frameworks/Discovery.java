package dev.interleave.frameworks;

import dev.interleave.api.SetupProblem;
import dev.interleave.loading.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Finds the tests that a selector names, by reflection alone, which is much quicker than starting a framework. */
public final class Discovery {

  private final Program program;

  public Discovery(Program program) {
    this.program = program;
  }

  /** In the order of the source, as far as the class file tells it. */
  public List<TestCase> find(Selector selector) {
    List<TestCase> tests = new ArrayList<>();
    try {
      List<Class<?>> named = resolve(selector.className());
      for (List<Class<?>> classes : concreteForms(named)) collect(classes, selector.method(), tests);
      if (tests.isEmpty() && "main".equals(selector.method())) return findMain(selector);
    } catch (LinkageError | TypeNotPresentException e) {
      if (selector.method() != null || mentionsFramework(selector.className())) throw unloadable(selector, e);
    }
    return tests;
  }

  public List<TestCase> findMain(Selector selector) {
    try {
      List<Class<?>> named = resolve(selector.className());
      TestCase main = TestMethods.mainOf(named.get(named.size() - 1));
      return main == null ? List.of() : List.of(main);
    } catch (LinkageError e) {
      throw unloadable(selector, e);
    }
  }

  /** The class, after those whose instances enclose it. */
  private List<Class<?>> resolve(String className) {
    List<Class<?>> classes = new ArrayList<>();
    Class<?> type = load(className);
    if (type != null) {
      for (; TestMethods.isInner(type); type = type.getEnclosingClass()) classes.add(0, type);
      classes.add(0, type);
      return classes;
    }
    int dollar = className.lastIndexOf('$');
    if (dollar > 0) {
      classes.addAll(resolve(className.substring(0, dollar)));
      for (Class<?> inner : innerClasses(classes)) {
        if (inner.getSimpleName().equals(className.substring(dollar + 1))) return with(classes, inner);
      }
    }
    throw new SetupProblem(
      "The class " + className + " is not on the classpath.",
      "Check its full name, and that it has been compiled into a folder or jar of the classpath."
    );
  }

  /** The tests of an abstract class run in its subclasses. */
  private List<List<Class<?>>> concreteForms(List<Class<?>> classes) {
    Class<?> outermost = classes.get(0);
    if (!isAbstract(outermost)) return List.of(classes);
    List<List<Class<?>>> forms = new ArrayList<>();
    if (classes.size() == 1 && TestMethods.of(classes).isEmpty() && innerClasses(classes).isEmpty()) return forms;
    for (Class<?> subclass : subclassesBeside(outermost)) {
      List<Class<?>> form = new ArrayList<>(classes);
      form.set(0, subclass);
      forms.add(form);
    }
    return forms;
  }

  private void collect(List<Class<?>> classes, String method, List<TestCase> tests) {
    Class<?> type = classes.get(classes.size() - 1);
    if (!isAbstract(type)) {
      for (TestCase test : inSourceOrder(TestMethods.of(classes))) {
        if (method == null || method.equals(test.method().getName()) || test.id().endsWith("#" + method)) {
          tests.add(test);
        }
      }
    }
    if (method != null) return;
    for (Class<?> inner : innerClasses(classes)) collect(with(classes, inner), null, tests);
    for (Class<?> member : type.getDeclaredClasses()) {
      if (!TestMethods.isInner(member)) collect(List.of(member), null, tests);
    }
  }

  /** The inner classes of the last class, the inherited ones too. */
  private static List<Class<?>> innerClasses(List<Class<?>> classes) {
    List<Class<?>> found = new ArrayList<>();
    for (Class<?> owner : Hierarchy.of(classes.get(classes.size() - 1))) {
      if (owner.getName().startsWith("java.")) continue;
      for (Class<?> member : owner.getDeclaredClasses()) {
        // An inner class that extends its outer one would otherwise be nested in itself without end.
        boolean isNew = !classes.contains(member) && !isAbstract(member);
        boolean mayRunHere =
          owner == classes.get(classes.size() - 1) || Annotations.has(member, Annotations.JUPITER + "Nested");
        if (TestMethods.isInner(member) && isNew && mayRunHere) found.add(member);
      }
    }
    found.sort(Comparator.comparing(Class::getName));
    return found;
  }

  private List<TestCase> inSourceOrder(List<TestCase> tests) {
    if (tests.size() > 1) tests.sort(new SourceOrder(program));
    return tests;
  }

  private List<Class<?>> subclassesBeside(Class<?> base) {
    Path folder = program.pathOf(base.getName().replace('.', '/'));
    if (folder == null || !Files.isDirectory(folder)) return List.of();
    List<Class<?>> subclasses = new ArrayList<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted().toList()) {
        String name = folder.relativize(file).toString().replace(folder.getFileSystem().getSeparator(), ".");
        if (!name.endsWith(".class")) continue;
        Class<?> type = loadIfWhole(name.substring(0, name.length() - ".class".length()));
        boolean isRunnable = type != null && base.isAssignableFrom(type) && !isAbstract(type);
        if (isRunnable && type.getCanonicalName() != null && !TestMethods.isInner(type)) subclasses.add(type);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return subclasses;
  }

  private Class<?> load(String className) {
    try {
      return Class.forName(className, false, program.loader());
    } catch (ClassNotFoundException e) {
      return null;
    }
  }

  private Class<?> loadIfWhole(String className) {
    try {
      return load(className);
    } catch (LinkageError unrelatedAndBroken) {
      return null;
    }
  }

  /** A helper class that needs an optional dependency must not stop a whole folder from running. */
  private boolean mentionsFramework(String className) {
    byte[] bytes = program.bytesOf(className.replace('.', '/'));
    if (bytes == null) return true;
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    return text.contains("junit/") || text.contains("org/testng/") || className.contains("Test");
  }

  private static SetupProblem unloadable(Selector selector, Throwable cause) {
    String remedy =
      cause instanceof UnsupportedClassVersionError
        ? "Choose a JDK at least as new as the one that compiled it."
        : "Rebuild the project, and check that the classpath has all that the class needs.";
    return new SetupProblem("The class " + selector.className() + " cannot be loaded: " + cause, remedy);
  }

  private static boolean isAbstract(Class<?> type) {
    return Modifier.isAbstract(type.getModifiers());
  }

  private static List<Class<?>> with(List<Class<?>> classes, Class<?> inner) {
    List<Class<?>> longer = new ArrayList<>(classes);
    longer.add(inner);
    return longer;
  }
}
