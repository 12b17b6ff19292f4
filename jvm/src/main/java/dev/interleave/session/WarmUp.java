package dev.interleave.session;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Spends a spare JVM's idle time on what every run needs first. Nothing of the user's is touched. */
final class WarmUp {

  private WarmUp() {}

  static void run() {
    try (JarFile jar = new JarFile(new File(System.getProperty("java.class.path")))) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String file = entry.getName();
        if (!file.endsWith(".class") || file.contains("/adapters/")) continue;
        load(file.substring(0, file.length() - ".class".length()).replace('/', '.'));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void load(String name) {
    try {
      // Asking for its methods has a class linked and verified, and runs none of its code.
      Class.forName(name, false, WarmUp.class.getClassLoader()).getDeclaredMethods();
    } catch (ClassNotFoundException | LinkageError notForThisJvm) {
      // The scheduler's classes do not link in the unpatched JVM of stress mode.
    }
  }
}
