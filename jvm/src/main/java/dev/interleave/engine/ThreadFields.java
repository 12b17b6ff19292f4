package dev.interleave.engine;

import dev.interleave.hooks.Natives;

/** The fields of Thread that the JVM would keep, were the thread real. Since JDK 21 they lie in a holder. */
final class ThreadFields {

  /** As in JVMTI's thread states. */
  private static final int ALIVE_AND_RUNNABLE = 5;
  private static final int TERMINATED = 2;

  private static final Class<?> HOLDER_TYPE = holderType();
  private static final long HOLDER =
    HOLDER_TYPE == Thread.class ? -1 : Natives.objectFieldOffset(Thread.class, "holder");
  private static final long STATUS = Natives.objectFieldOffset(HOLDER_TYPE, "threadStatus");
  private static final long STACK_SIZE = Natives.objectFieldOffset(HOLDER_TYPE, "stackSize");

  private ThreadFields() {}

  /** Neither virtual, nor with a stack size of its own. */
  static boolean isOrdinary(Thread thread) {
    return (
      !thread.getClass().getName().endsWith("BoundVirtualThread") && Natives.getLong(holderOf(thread), STACK_SIZE) == 0
    );
  }

  static void markRunning(Thread thread) {
    Natives.putInt(holderOf(thread), STATUS, ALIVE_AND_RUNNABLE);
  }

  static void markTerminated(Thread thread) {
    Natives.putInt(holderOf(thread), STATUS, TERMINATED);
  }

  private static Object holderOf(Thread thread) {
    return HOLDER < 0 ? thread : Natives.getReference(thread, HOLDER);
  }

  private static Class<?> holderType() {
    try {
      return Class.forName("java.lang.Thread$FieldHolder");
    } catch (ClassNotFoundException beforeJdk21) {
      return Thread.class;
    }
  }
}
