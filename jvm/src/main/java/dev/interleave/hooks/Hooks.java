package dev.interleave.hooks;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;

/**
 * What rewritten code calls as it touches memory and moves through the program. This package is patched into
 * java.base, so that the JDK's own classes can call it, and must not initialise anything.
 */
public final class Hooks {

  private static final int MAX_TRACKED_COPY = 32;

  private Hooks() {}

  /** Before a field is read or written. The holder of a static field is null. */
  public static void field(Object holder, int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.field(holder, site);
  }

  public static void element(Object array, int index, int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.element(array, index, site);
  }

  /** Before an access through Unsafe, which is where every atomic and VarHandle ends up. */
  public static void memory(Object holder, long offset, int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.memory(holder, offset, site);
  }

  /** Before a VarHandle is used: the access that follows belongs to this site. */
  public static void viaHandle(int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.viaHandle(site);
  }

  public static void fence(boolean acquires, boolean releases) {
    Probe probe = Probe.current();
    if (probe != null) probe.fence(acquires, releases);
  }

  /** Stands for System.arraycopy. Only the first elements are tracked: a copy that races does so there too. */
  public static void arraycopy(
    Object from,
    int fromIndex,
    Object to,
    int toIndex,
    int length,
    int readSite,
    int writeSite
  ) {
    Probe probe = Probe.current();
    if (probe != null && from != null && to != null && from.getClass().isArray() && to.getClass().isArray()) {
      for (int i = 0; i < length && i < MAX_TRACKED_COPY; i++) {
        probe.element(from, fromIndex + i, readSite);
        probe.element(to, toIndex + i, writeSite);
      }
    }
    System.arraycopy(from, fromIndex, to, toIndex, length);
  }

  /** State that is not tracked has changed, so the thread is not merely spinning. */
  public static void changed() {
    Probe probe = Probe.current();
    if (probe != null) probe.changed();
  }

  /** Before an object is asked for its hash. */
  public static void hashing(Object object) {
    Probe probe = Probe.current();
    if (probe != null && object != null) probe.hashing(object);
  }

  public static void beginOptimisticRead() {
    Probe probe = Probe.current();
    if (probe != null) probe.optimisticRead(true);
  }

  public static void endOptimisticRead() {
    Probe probe = Probe.current();
    if (probe != null) probe.optimisticRead(false);
  }

  /** On entry to a method of the project; the result goes to {@link #leaveMethod}. */
  public static int enterMethod() {
    Probe probe = Probe.current();
    if (probe == null) return 0;
    if (probe.callSite == 0) probe.taskBegins();
    return probe.callSite;
  }

  public static void leaveMethod(int callSite) {
    Probe probe = Probe.current();
    if (probe != null) probe.callSite = callSite;
  }

  /** Before the project calls a method that may be the JDK's or a library's. */
  public static void call(int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.call(site);
  }

  /** After {@link #call}, if the method works on state that no hook sees. */
  public static void outsideCall() {
    Probe probe = Probe.current();
    if (probe != null) probe.outsideCall();
  }

  /** Before a library calls into java.util. */
  public static void libraryCall() {
    Probe probe = Probe.current();
    if (probe != null) probe.libraryCall();
  }

  public static void returned(Object value) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.returned(value);
  }

  public static void returned(boolean value) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.returned(value);
  }

  public static void returned(int value) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.returned(value);
  }

  public static void returned(long value) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.returned(value);
  }

  /** Before a jump back to the head of a loop. */
  public static void loop(int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.loop(site);
  }

  /** Begins code in which the thread is neither preempted nor watched, though it still blocks under our control. */
  public static void beginQuiet() {
    Probe probe = Probe.current();
    if (probe != null) probe.quiet(true);
  }

  public static void endQuiet() {
    Probe probe = Probe.current();
    if (probe != null) probe.quiet(false);
  }

  /** Begins code that must meet real time and real threads; the result goes to {@link #endUncontrolled}. */
  public static Object beginUncontrolled() {
    Probe probe = Probe.current();
    if (probe != null) probe.listening = false;
    return probe;
  }

  public static void endUncontrolled(Object probe) {
    if (probe != null) ((Probe) probe).listening = true;
  }

  /** Wherever the JVM would initialise a class of the project. */
  public static void initialize(int site) {
    Probe.statics().ensureInitialized(Probe.current(), site);
  }

  public static void initializeClass(Class<?> type) {
    Probe.StaticState statics = Probe.statics();
    if (statics != null && type != null && type.getClassLoader() != null) {
      statics.ensureInitialized(Probe.current(), type);
    }
  }

  public static Class<?> classFound(Class<?> type) {
    initializeClass(type);
    return type;
  }

  public static Class<?> classFound(Class<?> type, String name, boolean initialize) {
    return initialize ? classFound(type) : type;
  }

  public static void reflectOn(Field field) {
    if (Modifier.isStatic(field.getModifiers())) initializeClass(field.getDeclaringClass());
  }

  /** A class of the project now has static state that only loading it anew can reset. */
  public static void cannotBeReset() {
    Probe.statics().cannotBeReset();
  }

  /** An exception is being made, and most likely thrown next. */
  public static void throwing(Throwable failure) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.throwing(failure);
  }

  /** A future has caught what its task threw. */
  public static void failureStored(Throwable failure) {
    Probe probe = Probe.current();
    if (probe != null) probe.failureStored(failure);
  }

  /** The program asks a CompletableFuture, with this result, whether it has failed. */
  public static void outcomeAsked(Object result) {
    if (result == null || !result.getClass().getName().endsWith("CompletableFuture$AltResult")) return;
    outcomeRead(Natives.getReference(result, Natives.objectFieldOffset(result.getClass(), "ex")));
  }

  /** A future hands its outcome to the program. */
  public static void outcomeRead(Object outcome) {
    Probe probe = Probe.current();
    if (probe != null && outcome instanceof Throwable failure) probe.failureRead(failure);
  }
}
