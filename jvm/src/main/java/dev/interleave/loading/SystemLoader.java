package dev.interleave.loading;

import dev.interleave.hooks.Natives;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Enumeration;

/**
 * The system class loader of a runner's JVM, named by {@code -Djava.system.class.loader}. In a plain run that loader
 * sees the project, and both tests and the JDK's service look-ups rely on it. Its own URLs are the jars of Java agents.
 */
public final class SystemLoader extends URLClassLoader {

  static {
    registerAsParallelCapable();
  }

  private static final String PROPERTY = "java.system.class.loader";

  private volatile Program program;

  public SystemLoader(ClassLoader parent) {
    super(new URL[0], parent);
  }

  /**
   * In a patched JVM that was started without the property, under which HotSpot would share none of the runner's
   * classes and resolve the modules anew. An agent that attaches later then has its jar added to the parent.
   */
  public static void takeOver() {
    if (System.getProperty(PROPERTY) != null) return;
    long field = Natives.objectFieldOffset(ClassLoader.class, "scl");
    Natives.putReference(ClassLoader.class, field, new SystemLoader(getSystemClassLoader()));
  }

  /** Whether the runner's classes come from an archive of class data. */
  public static boolean isRunnerShared() {
    return System.getProperty(PROPERTY) == null && System.getProperty("java.vm.info", "").contains("sharing");
  }

  static void show(Program program) {
    if (getSystemClassLoader() instanceof SystemLoader system) system.program = program;
  }

  static Class<?> loadAgentClass(String name) throws ClassNotFoundException {
    if (getSystemClassLoader() instanceof SystemLoader system && system.isAgentClass(name)) {
      return system.loadClass(name);
    }
    throw new ClassNotFoundException(name);
  }

  /** The JVM calls this, by name, for each agent. */
  void appendToClassPathForInstrumentation(String jar) {
    addURL(ClassPath.urlOf(Path.of(jar)));
  }

  private boolean isAgentClass(String name) {
    String file = name.replace('.', '/') + ".class";
    if (super.findResource(file) != null) return true;
    try (InputStream inParent = getParent().getUnnamedModule().getResourceAsStream(file)) {
      return inParent != null && !file.startsWith(Program.RUNNER);
    } catch (IOException unreadable) {
      return false;
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    // This holds no lock while it asks the program's loaders, since they ask this one for the classes of agents.
    Program shown = program;
    boolean isProgramClass = shown != null && shown.isOnClassPath(name.replace('.', '/')) && !isAgentClass(name);
    return isProgramClass ? shown.loader().loadClass(name) : super.loadClass(name, resolve);
  }

  @Override
  public URL getResource(String name) {
    URL found = program == null ? null : program.loader().getResource(name);
    return found != null ? found : super.getResource(name);
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    Enumeration<URL> found = program == null ? null : program.loader().getResources(name);
    return found != null && found.hasMoreElements() ? found : super.getResources(name);
  }
}
