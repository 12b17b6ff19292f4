package dev.interleave.instrument;

import static org.objectweb.asm.Opcodes.*;

import org.objectweb.asm.tree.VarInsnNode;

/** Knows the methods inside which a thread must not be switched, and brackets them. */
final class Regions {

  enum Kind {
    NONE,
    /**
     * The JVM holds a lock of its own here, or the work is done once for the whole JVM, or its locking would order the
     * program's accesses by accident and hide their races.
     */
    QUIET,
    /** The code talks to threads or processes that are not ours, in real time. */
    UNCONTROLLED,
  }

  private Regions() {}

  static Kind of(String className, String method) {
    if (method.equals("<init>")) return Kind.NONE;
    if (method.equals("<clinit>")) return Kind.QUIET;
    boolean isQuiet = switch (className) {
      case "java/io/PrintStream", "java/lang/invoke/MethodHandleNatives", "java/util/logging/LogManager" -> true;
      case "java/lang/ClassLoader" -> method.equals("loadClass");
      case "java/lang/Class" -> method.equals("annotationData");
      case "java/lang/ClassValue" -> method.equals("getFromHashMap");
      case "java/lang/Throwable" -> !method.startsWith("get") ||
        method.equals("getOurStackTrace") ||
        method.equals("getCause");
      case "java/lang/invoke/MethodHandle" -> method.equals("customize");
      case "java/lang/invoke/MethodType" -> method.equals("makeImpl");
      case "java/lang/reflect/Proxy" -> method.equals("getProxyConstructor");
      case "java/lang/ThreadLocal" -> method.equals("nextHashCode");
      case "java/util/ResourceBundle" -> method.equals("getBundleImpl");
      case "java/util/Random" -> method.equals("seedUniquifier");
      case "java/util/UUID" -> method.equals("randomUUID");
      case "java/util/concurrent/ThreadLocalRandom" -> method.equals("localInit") ||
        method.startsWith("nextSe") ||
        method.endsWith("Probe") ||
        method.equals("current");
      case "java/util/concurrent/Executors$DefaultThreadFactory" -> method.equals("newThread");
      case
        "java/util/logging/Handler",
        "java/util/logging/StreamHandler",
        "java/util/logging/ConsoleHandler" -> method.equals("publish");
      case
        "jdk/internal/vm/SharedThreadContainer",
        "jdk/internal/vm/ThreadContainers",
        "jdk/internal/vm/ThreadContainers$RootContainer$TrackingRootContainer" -> true;
      case "sun/util/locale/provider/LocaleProviderAdapter", "sun/util/locale/provider/LocaleResources" -> true;
      default -> false;
    };
    if (isQuiet) return Kind.QUIET;
    boolean isUncontrolled = switch (className) {
      case "java/lang/ref/ReferenceQueue" -> method.equals("poll");
      case "java/lang/ProcessImpl" -> method.equals("start") || method.equals("waitFor");
      case "net/bytebuddy/TypeCache" -> method.equals("findOrInsert");
      case "net/bytebuddy/agent/ByteBuddyAgent" -> method.equals("install");
      case "org/mockito/internal/creation/bytebuddy/TypeCachingBytecodeGenerator" -> method.startsWith("mockClass");
      default -> false;
    };
    return isUncontrolled ? Kind.UNCONTROLLED : Kind.NONE;
  }

  static void bracket(MethodEdit edit, Kind kind) {
    if (kind == Kind.UNCONTROLLED) {
      int probe = edit.addLocal("java/lang/Object");
      edit.bracket(
        Code.of(Code.hook("beginUncontrolled", "()Ljava/lang/Object;"), new VarInsnNode(ASTORE, probe)),
        () -> Code.of(new VarInsnNode(ALOAD, probe), Code.hook("endUncontrolled", "(Ljava/lang/Object;)V")),
        probe
      );
    }
    if (kind != Kind.NONE) {
      edit.bracket(Code.of(Code.hook("beginQuiet", "()V")), () -> Code.of(Code.hook("endQuiet", "()V")), -1);
    }
  }
}
