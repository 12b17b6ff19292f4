package dev.interleave.loading;

import java.io.IOException;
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

  private volatile Program program;

  public SystemLoader(ClassLoader parent) {
    super(new URL[0], parent);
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
    return super.findResource(name.replace('.', '/') + ".class") != null;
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
