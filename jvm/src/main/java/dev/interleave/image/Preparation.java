package dev.interleave.image;

import dev.interleave.instrument.JdkPatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Fills the cache entries that the explorer needs for the running JDK. server/run/jvm/runtime/ reads them. */
public final class Preparation {

  private static final String PATCH = "patch";

  private Preparation() {}

  public static void writePatch(Path folder) throws IOException {
    Path patch = folder.resolve(PATCH);
    try {
      JdkPatch.write(patch);
    } catch (UnsupportedOperationException e) {
      Files.writeString(folder.resolve("unsupported.txt"), String.valueOf(e.getMessage()));
      return;
    }
    SharableJar.copy(Path.of(System.getProperty("java.class.path")), folder.resolve("runner.jar"));
    writeOptions(folder, "modules.txt", JdkPatch.moduleOptions(patch));
    writeOptions(folder, "options.txt", JdkPatch.jvmOptions(patch));
  }

  /** Run from the copy of the runner that {@link #writePatch} made. */
  public static void writeImage(Path folder) throws IOException {
    Path patch = Path.of(System.getProperty("java.class.path")).resolveSibling(PATCH);
    writeOptions(folder, "modules.txt", PatchedImage.write(patch, folder));
  }

  /** With a mark for the folder, which will be moved. */
  private static void writeOptions(Path folder, String file, List<String> options) throws IOException {
    Files.writeString(folder.resolve(file), String.join("\n", options).replace(folder.toString(), "<folder>"));
  }
}
