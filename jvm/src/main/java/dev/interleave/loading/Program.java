package dev.interleave.loading;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The user's classpath, loaded in two tiers. Test and mocking frameworks are slow to start, so their loader lives on.
 * The project and its libraries share one loader, as package-private access between jars needs, and {@link #reload}
 * replaces it. The project sees none of the runner's classes but those that are {@linkplain #share shared}.
 */
public final class Program {

  static final String RUNNER = "dev/interleave/";
  /** The runner's classes that link against the user's version of a framework. */
  private static final String ADAPTERS = RUNNER + "frameworks/adapters/";
  private static final String[] FRAMEWORKS = {
    "org/junit/",
    "junit/",
    "org/testng/",
    "org/opentest4j/",
    "org/apiguardian/",
    "org/hamcrest/",
    "org/mockito/",
    "net/bytebuddy/",
    "org/objenesis/",
    "org/jacoco/",
    "kotlin/",
  };

  private final List<Path> paths;
  private final ClassPath classPath;
  private final URLClassLoader resources;
  private final Set<Path> projectPaths = ConcurrentHashMap.newKeySet();
  private final Map<String, Class<?>> shared = new ConcurrentHashMap<>();
  private final Map<String, byte[]> rewritten = new ConcurrentHashMap<>();
  private final FrameworkLoader frameworks;
  private volatile Rewriter rewriter;
  private volatile ClassLoader loader;

  public Program(List<Path> classpath, List<Path> projectPaths) {
    paths = List.copyOf(classpath);
    classPath = new ClassPath(classpath);
    for (Path path : projectPaths) this.projectPaths.add(ClassPath.normalize(path));
    resources = new URLClassLoader(classPath.urls(), null);
    frameworks = new FrameworkLoader();
    loader = new ProjectLoader();
  }

  /** Call this before the first class is loaded. */
  public void rewriteWith(Rewriter rewriter) {
    this.rewriter = rewriter;
  }

  /** Lets rewritten code call a class of the runner. */
  public void share(Class<?> type) {
    shared.put(type.getName(), type);
  }

  /** Counts the folder or jar that holds the class as the project's. Call this before the first class is loaded. */
  public void addProjectOf(String internalName) {
    ClassPath.Entry entry = classPath.find(internalName);
    if (entry != null) projectPaths.add(entry.path());
  }

  /** Makes the JVM look as if it had been started with this classpath. New threads inherit the context loader. */
  public void install() {
    StringJoiner joined = new StringJoiner(File.pathSeparator);
    for (Path path : paths) joined.add(path.toString());
    System.setProperty("java.class.path", joined.toString());
    SystemLoader.show(this);
    Thread.currentThread().setContextClassLoader(loader);
  }

  public ClassLoader loader() {
    return loader;
  }

  /** The classpath's resources alone. A loader would first search each of the JDK's modules, which is slow. */
  public List<URL> findResources(String name) {
    try {
      return Collections.list(resources.findResources(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The loader of the frameworks and of the runner's adapters to them. */
  public ClassLoader frameworkLoader() {
    return frameworks;
  }

  /** Replaces {@link #loader}, so that the project and its libraries start afresh. Nothing is rewritten twice. */
  public void reload() {
    Thread thread = Thread.currentThread();
    boolean isContext = thread.getContextClassLoader() == loader;
    loader = new ProjectLoader();
    if (isContext) thread.setContextClassLoader(loader);
  }

  /** Null for a class that is in neither the JDK nor the classpath, such as a generated one or the runner's own. */
  public Origin originOf(String internalName) {
    if (JdkClasses.isInJdkPackage(internalName)) return Origin.JDK;
    if (internalName.startsWith(ADAPTERS)) return Origin.FRAMEWORK;
    ClassPath.Entry entry = classPath.find(internalName);
    if (entry == null) return null;
    boolean isProject = projectPaths.contains(entry.path());
    // A project's folder may add a class to a framework's package, while a project's jar may have a framework inside.
    if (isFrameworkName(internalName) && !(isProject && entry.isFolder())) return Origin.FRAMEWORK;
    return isProject ? Origin.PROJECT : Origin.LIBRARY;
  }

  /** Takes a name with dots, as in a stack trace. */
  public boolean isProjectClass(String className) {
    return originOf(className.replace('.', '/')) == Origin.PROJECT;
  }

  /** The class file before rewriting, or null where {@link #originOf} is. */
  public byte[] bytesOf(String internalName) {
    if (JdkClasses.isInJdkPackage(internalName)) return JdkClasses.read(internalName);
    if (internalName.startsWith(ADAPTERS)) return readAdapter(internalName);
    ClassPath.Entry entry = classPath.find(internalName);
    return entry == null ? null : entry.readClass(internalName);
  }

  /** The folder or jar that holds the class, or null. */
  public Path pathOf(String internalName) {
    ClassPath.Entry entry = classPath.find(internalName);
    return entry == null ? null : entry.path();
  }

  boolean isOnClassPath(String internalName) {
    return classPath.find(internalName) != null;
  }

  private static boolean isFrameworkName(String internalName) {
    for (String prefix : FRAMEWORKS) {
      if (internalName.startsWith(prefix)) return true;
    }
    return false;
  }

  private static byte[] readAdapter(String internalName) {
    try (InputStream in = Program.class.getResourceAsStream("/" + internalName + ".class")) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte[] rewrite(String internalName, byte[] bytes, Origin origin) {
    return rewriter == null ? bytes : rewriter.rewrite(internalName, bytes, origin);
  }

  /** A framework's other dependencies, such as TestNG's SLF4J, get a copy of their own here. */
  private final class FrameworkLoader extends TierLoader {

    static {
      registerAsParallelCapable();
    }

    FrameworkLoader() {
      super(resources, getPlatformClassLoader());
    }

    @Override
    Class<?> locate(String name) throws ClassNotFoundException {
      String internalName = name.replace('.', '/');
      if (internalName.startsWith(ADAPTERS)) {
        byte[] bytes = readAdapter(internalName);
        if (bytes == null) throw new ClassNotFoundException(name);
        bytes = rewrite(internalName, bytes, Origin.FRAMEWORK);
        return defineClass(name, bytes, 0, bytes.length);
      }
      ClassPath.Entry entry = classPath.find(internalName);
      if (entry != null) {
        return define(name, rewrite(internalName, entry.readClass(internalName), Origin.FRAMEWORK), entry);
      }
      if (internalName.startsWith(RUNNER)) return Class.forName(name, false, Program.class.getClassLoader());
      return loadUnlisted(name);
    }
  }

  private final class ProjectLoader extends TierLoader {

    static {
      registerAsParallelCapable();
    }

    /** Mockito mocks a type that is not public only if its own loader is an ancestor of the type's. */
    ProjectLoader() {
      super(resources, frameworks);
    }

    @Override
    Class<?> locate(String name) throws ClassNotFoundException {
      String internalName = name.replace('.', '/');
      ClassPath.Entry entry = classPath.find(internalName);
      if (entry == null) return loadUnlisted(name);
      Origin origin = originOf(internalName);
      if (origin == Origin.FRAMEWORK) return frameworks.loadClass(name);
      byte[] bytes = rewritten.get(internalName);
      if (bytes == null) {
        bytes = rewrite(internalName, entry.readClass(internalName), origin);
        rewritten.put(internalName, bytes);
      }
      return define(name, bytes, entry);
    }
  }

  /** A class that is shared, or that an agent brought or put on the boot classpath, as Mockito does. */
  private Class<?> loadUnlisted(String name) throws ClassNotFoundException {
    Class<?> type = shared.get(name);
    if (type != null) return type;
    try {
      return Class.forName(name, false, null);
    } catch (ClassNotFoundException notOnBootPath) {
      return SystemLoader.loadAgentClass(name);
    }
  }
}
