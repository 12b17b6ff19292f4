package dev.interleave.instrument;

import dev.interleave.loading.Origin;
import java.util.List;
import java.util.Set;

/** How closely a class is watched. */
public enum Zone {
  PROJECT,
  LIBRARY,
  /** The JDK's collections and formats, which a program can share without a lock: every access is watched. */
  COLLECTION,
  /** java.util.concurrent and the like, which are trusted: only what synchronises is watched. */
  CONCURRENT,
  /** The classes behind VarHandle, whose accesses count as their caller's. */
  HANDLE,
  /** The rest of the JDK, and test frameworks: they block under our control, and are never preempted. */
  INTERNAL;

  /** What structured concurrency is built on. */
  static final String THREAD_FLOCK = "jdk/internal/misc/ThreadFlock";

  private static final List<String> CONCURRENT_PREFIXES = List.of(
    "java/util/concurrent/",
    "jdk/internal/lang/stable/",
    THREAD_FLOCK
  );

  private static final Set<String> OTHER_COLLECTIONS = Set.of(
    "java/lang/AbstractStringBuilder",
    "java/lang/StringBuilder",
    "java/lang/StringBuffer",
    "java/util/regex/Matcher",
    "java/io/ByteArrayOutputStream",
    "java/io/ByteArrayInputStream",
    "java/io/CharArrayWriter",
    "java/io/StringWriter",
    "java/io/PipedInputStream",
    "java/io/PipedOutputStream",
    "java/io/PipedReader",
    "java/io/PipedWriter",
    "java/nio/Buffer",
    "java/nio/ByteBuffer",
    "java/nio/HeapByteBuffer",
    "java/nio/DirectByteBuffer",
    "java/security/MessageDigest",
    "sun/security/provider/DigestBase",
    "java/util/zip/CRC32",
    "java/util/zip/Adler32",
    "java/beans/ChangeListenerMap"
  );

  /** These keep caches for the whole JVM, or never change, so they are not the user's to share. */
  private static final List<String> NOT_COLLECTIONS = List.of(
    "java/util/Locale",
    "java/util/ResourceBundle",
    "java/util/ListResourceBundle",
    "java/util/ServiceLoader",
    "java/util/Currency",
    "java/util/TimeZone",
    "java/util/ImmutableCollections",
    "java/util/Formatter",
    "java/util/DualPivotQuicksort",
    "java/util/Base64",
    "java/util/HexFormat",
    "java/util/UUID",
    "java/text/BreakIterator",
    "java/text/FieldPosition",
    "java/text/DontCareFieldPosition",
    "java/text/DateFormatSymbols",
    "java/text/DecimalFormatSymbols"
  );

  public boolean isProgram() {
    return this == PROJECT || this == LIBRARY;
  }

  boolean watchesPlainAccess() {
    return isProgram() || this == COLLECTION;
  }

  static Zone of(String className, Origin origin) {
    return switch (origin) {
      case PROJECT -> PROJECT;
      case LIBRARY -> LIBRARY;
      // Kotlin's lazy values publish the project's objects through volatile fields.
      case FRAMEWORK -> className.startsWith("kotlin") ? LIBRARY : INTERNAL;
      case JDK -> ofJdk(className);
    };
  }

  public static Zone ofJdk(String className) {
    boolean isStreamTask = className.startsWith("java/util/stream/") && className.endsWith("Task");
    if (isStreamTask || CONCURRENT_PREFIXES.stream().anyMatch(className::startsWith)) return CONCURRENT;
    if (className.startsWith("java/lang/invoke/VarHandle") && className.contains("s$")) return HANDLE;
    int nested = className.indexOf('$');
    String outer = nested < 0 ? className : className.substring(0, nested);
    String folder = outer.substring(0, outer.lastIndexOf('/') + 1);
    boolean inCollectionPackage = folder.equals("java/util/") || folder.equals("java/text/");
    return (inCollectionPackage && !NOT_COLLECTIONS.contains(outer)) || OTHER_COLLECTIONS.contains(outer)
      ? COLLECTION
      : INTERNAL;
  }
}
