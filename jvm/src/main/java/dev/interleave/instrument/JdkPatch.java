package dev.interleave.instrument;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Rewrites the running JDK's classes into a jar for each module. An agent could not do this: it cannot take
 * `synchronized` off a loaded method, nor add a field to Thread.
 */
public final class JdkPatch {

  private static final String FOLDER_PROPERTY = "interleave.patch";
  private static final String SITES = "sites.bin";
  private static final String BASE = "java.base";
  private static final List<String> MODULES = List.of(BASE, "java.logging", "java.desktop");
  private static final List<String> HOOK_CLASSES = List.of(
    "Hooks",
    "ThreadHooks",
    "SystemHooks",
    "Natives",
    "Probe",
    "Probe$StaticState"
  );

  /** These run before the JVM can load a class of ours, or are the JVM's own machinery. */
  private static final List<String> UNTOUCHED = List.of(
    "java/lang/String.",
    "java/lang/VirtualThread",
    "java/lang/Shutdown",
    "java/lang/ref/Reference.",
    "java/lang/ref/Finalizer",
    "jdk/internal/misc/",
    "jdk/internal/vm/Continuation",
    "module-info"
  );

  private final Path modules = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules");
  private final SiteTable sites = new SiteTable();
  private final ClassIndex index = new ClassIndex(name -> ClassIndex.parseOutline(bytesOf(name)));
  private final ClassRewriter rewriter = new ClassRewriter(index, sites);
  private final JdkEdits edits = new JdkEdits();

  private JdkPatch() {}

  /** Throws UnsupportedOperationException, with the reason, if the running JDK cannot be controlled. */
  public static void write(Path folder) throws IOException {
    int version = Runtime.version().feature();
    if (!System.getProperty("java.vm.name", "").matches(".*(OpenJDK|HotSpot).*")) {
      throw new UnsupportedOperationException("its JVM is " + System.getProperty("java.vm.name") + ", not HotSpot");
    }
    if (version == 19 || version == 20) {
      throw new UnsupportedOperationException("JDK " + version + " has a preview form of Thread");
    }
    Files.createDirectories(folder);
    JdkPatch patch = new JdkPatch();
    try {
      for (String module : presentModules()) patch.writeModule(module, folder.resolve(module + ".jar"));
    } catch (IllegalArgumentException unreadable) {
      throw new UnsupportedOperationException(
        "its classes are newer than this version of Interleave can read",
        unreadable
      );
    }
    if (!patch.edits.missingHooks().isEmpty()) {
      throw new UnsupportedOperationException("its classes have no place for the hooks " + patch.edits.missingHooks());
    }
    Files.write(folder.resolve(SITES), patch.sites.encode());
  }

  /** The options that put the classes in this folder in place of the running JDK's own. */
  public static List<String> moduleOptions(Path folder) {
    List<String> options = new ArrayList<>();
    for (String module : presentModules()) {
      options.add("--patch-module=" + module + "=" + folder.resolve(module + ".jar"));
    }
    return options;
  }

  /** What else a JVM needs to run on the patch in this folder, however it gets the classes. */
  public static List<String> jvmOptions(Path folder) {
    List<String> options = new ArrayList<>();
    options.add("-D" + FOLDER_PROPERTY + "=" + folder);
    // Without it a failure that is thrown often loses its stack, and with that its identity.
    options.add("-XX:-OmitStackTraceInFastThrow");
    if (Runtime.version().feature() >= 21) {
      // Reflection would otherwise generate classes for each shape of method, which takes longer than a short search.
      options.add("-Djdk.reflect.useNativeAccessorOnly=true");
      // Gives each virtual thread a thread of its own, so that no carrier has to be scheduled.
      options.addAll(List.of("-XX:+UnlockExperimentalVMOptions", "-XX:-VMContinuations"));
    }
    return options;
  }

  public static boolean isInUse() {
    return System.getProperty(FOLDER_PROPERTY) != null;
  }

  /** The sites of the patch that this JVM was started with. */
  public static SiteTable sitesOfThisJvm() {
    String folder = System.getProperty(FOLDER_PROPERTY);
    if (folder == null) throw new IllegalStateException("The explorer needs a JVM that was started with the JDK patch");
    try {
      return new SiteTable(Files.readAllBytes(Path.of(folder, SITES)));
    } catch (IOException cause) {
      throw new UncheckedIOException("The cached JDK patch cannot be read", cause);
    }
  }

  private static List<String> presentModules() {
    return MODULES.stream()
      .filter(module -> ModuleLayer.boot().findModule(module).isPresent())
      .toList();
  }

  private void writeModule(String module, Path jar) throws IOException {
    Path root = modules.resolve(module);
    Path wanted = module.equals("java.desktop") ? root.resolve("java/beans") : root;
    try (
      ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)));
      Stream<Path> files = Files.walk(wanted)
    ) {
      for (String file : files
        .map(path -> root.relativize(path).toString())
        .distinct()
        .sorted()
        .toList()) {
        if (!file.endsWith(".class") || isUntouched(file)) continue;
        byte[] original = Files.readAllBytes(root.resolve(file));
        Zone zone = Zone.ofJdk(file.substring(0, file.length() - ".class".length()));
        byte[] rewritten = rewriter.rewrite(original, zone, null, edits, method -> {});
        if (rewritten != original) store(out, file, rewritten);
      }
      if (module.equals(BASE)) {
        for (String name : HOOK_CLASSES) {
          storeHookClass(out, Code.HOOK_PACKAGE + name + ".class");
        }
      }
    }
  }

  private static boolean isUntouched(String file) {
    return !file.startsWith(Zone.THREAD_FLOCK) && UNTOUCHED.stream().anyMatch(file::startsWith);
  }

  private void storeHookClass(ZipOutputStream out, String file) throws IOException {
    try (InputStream in = JdkPatch.class.getClassLoader().getResourceAsStream(file)) {
      store(out, file, NativeBodies.fill(in.readAllBytes(), index));
    }
  }

  /** Uncompressed, since every start of the JVM reads hundreds of these. */
  private static void store(ZipOutputStream out, String file, byte[] bytes) throws IOException {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    ZipEntry entry = new ZipEntry(file);
    entry.setMethod(ZipEntry.STORED);
    entry.setSize(bytes.length);
    entry.setCrc(checksum.getValue());
    out.putNextEntry(entry);
    out.write(bytes);
  }

  private byte[] bytesOf(String className) {
    try {
      for (String module : MODULES) {
        Path file = modules.resolve(module).resolve(className + ".class");
        if (Files.exists(file)) return Files.readAllBytes(file);
      }
      return null;
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }
}
