package dev.interleave.instrument;

import java.util.List;
import java.util.Set;
import org.objectweb.asm.tree.MethodInsnNode;

/** Knows which calls may change state that no hook sees, such as a stream's position. */
final class OpaqueCalls {

  private static final List<String> JDK_PACKAGES = List.of(
    "java/",
    "javax/",
    "jdk/",
    "sun/",
    "com/sun/",
    "org/w3c/",
    "org/xml/"
  );
  private static final List<String> WATCHED_OR_IMMUTABLE = List.of(
    "java/lang/",
    "java/util/",
    "java/text/",
    "java/math/",
    "java/nio/charset/"
  );
  private static final Set<String> ADVANCING = Set.of("next", "nextElement", "tryAdvance", "find", "getNextEntry");
  private static final Set<String> WITHOUT_HIDDEN_STATE = Set.of(
    "Object",
    "Thread",
    "System",
    "Math",
    "String",
    "Boolean",
    "Integer",
    "Long",
    "Double",
    "Enum",
    "Runnable",
    "Class",
    "invoke/VarHandle",
    "InterruptedException",
    "AssertionError"
  );

  private OpaqueCalls() {}

  /** Files, ciphers, parsers and the like: state that threads can share, and that changes in one step as far as we see. */
  static boolean reachesOutside(MethodInsnNode call) {
    return isOpaque(call) && !isWatchedOrImmutable(call.owner) && !call.name.equals("<init>");
  }

  private static boolean isWatchedOrImmutable(String owner) {
    String inPackage = owner.substring(0, owner.lastIndexOf('/') + 1);
    if (inPackage.equals("java/nio/")) return owner.endsWith("Buffer");
    if (owner.equals("java/nio/file/Path") || owner.equals("java/nio/file/Paths")) return true;
    for (String prefix : WATCHED_OR_IMMUTABLE) if (owner.startsWith(prefix)) return true;
    return false;
  }

  static boolean isOpaque(MethodInsnNode call) {
    String owner = call.owner;
    if (owner.startsWith("java/util/")) {
      return (
        ADVANCING.contains(call.name) || owner.startsWith("java/util/zip/") || owner.startsWith("java/util/random/")
      );
    }
    if (owner.startsWith("java/lang/")) return !WITHOUT_HIDDEN_STATE.contains(owner.substring("java/lang/".length()));
    if (owner.startsWith("java/time/") || owner.equals("java/io/PrintStream") || AtomicHooks.isUnsafe(owner)) {
      return false;
    }
    for (String prefix : JDK_PACKAGES) if (owner.startsWith(prefix)) return true;
    return false;
  }
}
