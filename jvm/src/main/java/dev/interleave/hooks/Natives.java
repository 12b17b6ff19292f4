package dev.interleave.hooks;

/**
 * What the explorer needs of the JDK's insides. The JDK patch gives these methods their bodies: those that take a thread use
 * members that it adds to {@link Thread}, and each of the others calls the method of that name in the JDK's Unsafe.
 */
public final class Natives {

  private Natives() {}

  public static native Probe probeOf(Thread thread);

  public static native void attach(Thread thread, Probe probe);

  /** From now on, rewritten code on the carrier takes the role for its current thread. Null ends that. */
  public static native void actAs(Thread carrier, Thread role);

  public static native void launch(Thread thread);

  public static native void dispatchUncaughtException(Thread thread, Throwable failure);

  public static native void exit(Thread thread);

  public static native long objectFieldOffset(Class<?> type, String field);

  public static native int arrayIndexScale(Class<?> type);

  public static native long arrayBaseOffset(Class<?> type);

  public static native byte getByte(Object holder, long offset);

  public static native short getShort(Object holder, long offset);

  public static native int getInt(Object holder, long offset);

  public static native long getLong(Object holder, long offset);

  public static native Object getReference(Object holder, long offset);

  public static native void putByte(Object holder, long offset, byte value);

  public static native void putInt(Object holder, long offset, int value);

  public static native void putLong(Object holder, long offset, long value);

  public static native void putReference(Object holder, long offset, Object value);

  public static native boolean compareAndSetLong(Object holder, long offset, long expected, long value);

  public static native void park(boolean absolute, long time);

  public static native void unpark(Object thread);
}
