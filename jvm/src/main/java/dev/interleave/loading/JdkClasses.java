package dev.interleave.loading;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;

/** The classes of the running JDK's modules. As on a plain classpath, nothing else can add to their packages. */
final class JdkClasses {

  private static final Map<String, Module> MODULE_BY_PACKAGE = new HashMap<>();

  static {
    for (Module module : ModuleLayer.boot().modules()) {
      for (String name : module.getPackages()) MODULE_BY_PACKAGE.put(name, module);
    }
  }

  private JdkClasses() {}

  static boolean isInJdkPackage(String internalName) {
    return moduleOf(internalName) != null;
  }

  static Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name, false, moduleOf(name.replace('.', '/')).getClassLoader());
  }

  /** Null if there is no such class. */
  static byte[] read(String internalName) {
    try (InputStream in = moduleOf(internalName).getResourceAsStream(internalName + ".class")) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Module moduleOf(String internalName) {
    int slash = internalName.lastIndexOf('/');
    return slash < 0 ? null : MODULE_BY_PACKAGE.get(internalName.substring(0, slash).replace('/', '.'));
  }
}
