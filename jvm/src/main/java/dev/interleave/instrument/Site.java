package dev.interleave.instrument;

/**
 * One instruction that calls a hook. Class names have slashes.
 *
 * @param instruction its index among the method's real instructions before rewriting, or -1
 * @param owner the class of the field or method that it uses, or empty
 * @param type the first letter of the accessed value's descriptor
 * @param ordinal counts the sites before it that would have the same key
 */
public record Site(
  Kind kind,
  Order order,
  Zone zone,
  Method method,
  int line,
  int instruction,
  String owner,
  String name,
  char type,
  boolean isStatic,
  int ordinal
) {
  public enum Kind {
    READ,
    WRITE,
    UPDATE,
    LOCK,
    UNLOCK,
    CALL,
    /** A call whose effects the hooks cannot see. */
    OPAQUE_CALL,
    /** A loop that only a change in memory or time can end. */
    LOOP,
    /** A loop that may end by itself, because it counts or walks something. */
    COUNTED_LOOP,
    YIELD,
    INIT,
    /** Something that the engine does, such as parking or starting a thread. */
    BUILT_IN,
  }

  public enum Order {
    PLAIN,
    /** Atomic, but orders nothing. */
    OPAQUE,
    /** Volatile, acquire or release. */
    SYNC,
    /** A final field, which needs no ordering once its constructor has returned. */
    FINAL,
  }

  public record Method(String className, String name, String descriptor, String file) {
    /** javac numbers lambdas through the whole class, so the number changes with unrelated edits. */
    String stableName() {
      return name.startsWith("lambda$") ? name.substring(0, name.lastIndexOf('$')) : name;
    }
  }

  public static Site builtIn(String name) {
    Method engine = new Method("java/lang/Thread", name, "()V", "Thread.java");
    return new Site(Kind.BUILT_IN, Order.SYNC, Zone.CONCURRENT, engine, 0, -1, "", name, 'V', false, 0);
  }

  /** Names the site in a replay file. It has no line number, so it outlasts edits elsewhere in the file. */
  public String key() {
    if (kind == Kind.BUILT_IN) return name;
    String action = switch (kind) {
      case READ -> "read";
      case WRITE -> "write";
      case UPDATE -> "update";
      case LOCK -> "lock";
      case UNLOCK -> "unlock";
      case CALL, OPAQUE_CALL -> "call";
      case LOOP, COUNTED_LOOP -> "loop";
      case YIELD -> "yield";
      case INIT, BUILT_IN -> "init";
    };
    StringBuilder key = new StringBuilder(method.className().replace('/', '.'));
    key.append('.').append(method.stableName()).append(' ').append(action);
    if (!name.isEmpty()) key.append(' ').append(name);
    if (ordinal > 0) key.append(" #").append(ordinal + 1);
    return key.toString();
  }
}
