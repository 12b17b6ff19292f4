package dev.interleave.session;

import dev.interleave.instrument.JdkPatch;
import dev.interleave.loading.SystemLoader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Retention;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/**
 * Loads the explorer's classes on another core while the first one connects and finds the tests. Where they are not
 * in an archive of class data, loading is most of what a start costs.
 */
public final class Preloader extends Thread {

  /** In the order in which they are needed. */
  private static final List<String> PACKAGES = List.of(
    "instrument",
    "shaded/asm",
    "shaded/asm/tree",
    "frameworks",
    "engine",
    "explore",
    "search",
    "trace",
    "result"
  );

  /** Read at once, because opening a project replaces the property. */
  private final File runnerJar = new File(System.getProperty("java.class.path"));

  public Preloader() {
    super("interleave-preloader");
  }

  @Override
  public void run() {
    if (!JdkPatch.isInUse()) return;
    // The first annotation that is read has the JDK start its class generator, which finding the tests would wait for.
    FunctionalInterface.class.getAnnotation(Retention.class);
    if (SystemLoader.isRunnerShared()) return;
    try (JarFile jar = new JarFile(runnerJar)) {
      List<JarEntry> entries = Collections.list(jar.entries());
      for (String name : PACKAGES) loadPackage("dev/interleave/" + name + "/", entries);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void loadPackage(String folder, List<JarEntry> entries) {
    for (JarEntry entry : entries) {
      String file = entry.getName();
      if (!file.startsWith(folder) || !file.endsWith(".class") || file.indexOf('/', folder.length()) >= 0) continue;
      String name = file.substring(0, file.length() - ".class".length()).replace('/', '.');
      try {
        // Asking for its constructors has a class linked and verified, and runs none of its code.
        Class.forName(name, false, Preloader.class.getClassLoader()).getConstructors();
      } catch (ClassNotFoundException e) {
        throw new IllegalStateException(e);
      }
    }
  }
}
