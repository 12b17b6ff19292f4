package dev.interleave.image;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Lets the running JDK start with the patched classes as its own, since HotSpot shares no class data under
 * --patch-module. HotSpot takes its boot classes from the lib/modules beside the library that it was loaded from, so a
 * copy of that library is put beside an image that has the patch. All else still comes from the JDK itself.
 */
final class PatchedImage {

  private static final Path HOME = Path.of(System.getProperty("java.home"));
  private static final Path LIBRARIES = Path.of(System.getProperty("sun.boot.library.path"));
  private static final Path MODULES = Path.of("lib", "modules");
  private static final Path JVM = Path.of("server", System.mapLibraryName("jvm"));
  /** HotSpot loads this one before it reads its options. */
  private static final Path IMAGE_READER = Path.of(System.mapLibraryName("jimage"));
  /** The options that a vendor has built into its JDK. */
  private static final String VENDOR_OPTIONS = "jdk/internal/vm/options";

  private PatchedImage() {}

  private static boolean isLaidOutAsExpected() throws IOException {
    List<Path> needed = List.of(LIBRARIES.resolve(JVM), LIBRARIES.resolve(IMAGE_READER), HOME.resolve(MODULES));
    return (
      LIBRARIES.startsWith(HOME) &&
      needed.stream().allMatch(Files::isRegularFile) &&
      ImageFile.hasSameFormat(HOME.resolve(MODULES))
    );
  }

  /**
   * Returns the JVM options that use the image.
   *
   * @param patch a folder with a jar for each patched module
   */
  static List<String> write(Path patch, Path folder) throws IOException {
    if (!isLaidOutAsExpected()) throw new IOException("This JDK is laid out in an unknown way");
    Path libraries = folder.resolve(HOME.relativize(LIBRARIES));
    for (Path library : List.of(JVM, IMAGE_READER)) {
      Files.createDirectories(libraries.resolve(library).getParent());
      Files.copy(LIBRARIES.resolve(library), libraries.resolve(library));
    }
    ImageFile image = new ImageFile();
    for (ModuleReference module : bootModules()) add(module, patch, image);
    Files.createDirectories(folder.resolve(MODULES).getParent());
    image.writeTo(folder.resolve(MODULES));
    return List.of(
      "-XXaltjvm=" + libraries.resolve(JVM).getParent(),
      "-Djava.home=" + HOME,
      "-Dsun.boot.library.path=" + LIBRARIES
    );
  }

  /** With those that this JVM has not resolved, whose loader is not known. */
  private static List<ModuleReference> bootModules() {
    List<ModuleReference> found = new ArrayList<>();
    for (ModuleReference reference : ModuleFinder.ofSystem().findAll()) {
      Module resolved = ModuleLayer.boot().findModule(reference.descriptor().name()).orElse(null);
      if (resolved == null || resolved.getClassLoader() == null) found.add(reference);
    }
    return found;
  }

  private static void add(ModuleReference module, Path patch, ImageFile image) throws IOException {
    String name = module.descriptor().name();
    Map<String, byte[]> patched = filesIn(patch.resolve(name + ".jar"));
    for (Map.Entry<String, byte[]> file : patched.entrySet()) image.add(name, file.getKey(), file.getValue());
    try (ModuleReader reader = module.open()) {
      for (String file : reader.list().distinct().toList()) {
        if (patched.containsKey(file) || !(file.endsWith(".class") || file.equals(VENDOR_OPTIONS))) continue;
        try (InputStream in = reader.open(file).orElseThrow()) {
          image.add(name, file, in.readAllBytes());
        }
      }
    }
  }

  private static Map<String, byte[]> filesIn(Path jar) throws IOException {
    Map<String, byte[]> files = new HashMap<>();
    if (!Files.exists(jar)) return files;
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        files.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
      }
    }
    return files;
  }
}
