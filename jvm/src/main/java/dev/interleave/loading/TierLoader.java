package dev.interleave.loading;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.util.Enumeration;

/**
 * One of a program's two loaders. It is a {@link URLClassLoader} for the sake of classpath scanners, and opens no file
 * itself, so it is cheap to replace. It has no name, because a name would show in every stack trace.
 */
abstract class TierLoader extends URLClassLoader {

  static {
    registerAsParallelCapable();
  }

  private final URLClassLoader resources;

  TierLoader(URLClassLoader resources, ClassLoader parent) {
    super(resources.getURLs(), parent);
    this.resources = resources;
    setDefaultAssertionStatus(true);
  }

  /** Defines the class, or has the loader that it belongs to do so. */
  abstract Class<?> locate(String name) throws ClassNotFoundException;

  @Override
  protected final Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) return loaded;
      return JdkClasses.isInJdkPackage(name.replace('.', '/')) ? JdkClasses.load(name) : locate(name);
    }
  }

  @Override
  protected final Class<?> findClass(String name) throws ClassNotFoundException {
    throw new ClassNotFoundException(name);
  }

  /** Both tiers have the whole classpath, so to ask each would list every resource twice. */
  @Override
  public final Enumeration<URL> getResources(String name) throws IOException {
    return getParent() instanceof TierLoader parent ? parent.getResources(name) : super.getResources(name);
  }

  @Override
  public final URL findResource(String name) {
    return resources.findResource(name);
  }

  @Override
  public final Enumeration<URL> findResources(String name) throws IOException {
    return resources.findResources(name);
  }

  final Class<?> define(String name, byte[] bytes, ClassPath.Entry entry) {
    int dot = name.lastIndexOf('.');
    if (dot > 0 && entry.manifest() != null) definePackageOnce(name.substring(0, dot), entry);
    return defineClass(name, bytes, 0, bytes.length, new CodeSource(entry.url(), (CodeSigner[]) null));
  }

  private void definePackageOnce(String name, ClassPath.Entry entry) {
    if (getDefinedPackage(name) != null) return;
    try {
      definePackage(name, entry.manifest(), entry.url());
    } catch (IllegalArgumentException definedMeanwhile) {
      // Another thread was first.
    }
  }
}
