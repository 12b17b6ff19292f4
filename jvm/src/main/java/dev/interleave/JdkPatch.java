package dev.interleave;

import java.nio.file.Path;
import java.util.List;

/** Holds the place of the JDK's patch, which this build lacks. */
final class JdkPatch {

  private JdkPatch() {}

  static void write(Path folder) {
    throw new UnsupportedOperationException("this build has no explorer.");
  }

  static List<String> jvmOptions(Path folder) {
    return List.of();
  }
}
