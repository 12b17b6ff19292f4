package dev.interleave.hooks;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;

/**
 * What rewritten code calls to lock, wait and manage threads. A method that returns a boolean and is named for an action
 * guards the JDK's own version of it: true means that the engine has done it.
 */
public final class ThreadHooks {

  /** As a time limit: none. */
  public static final long FOREVER = -1;

  private static final int MAX_NANOS = 999_999;

  private ThreadHooks() {}

  /** Before the real monitor is entered; returns once it is free. */
  public static void lock(Object monitor, int site) {
    Probe probe = Probe.current();
    if (probe != null && monitor != null) probe.lock(monitor, site);
  }

  /** After the innermost real monitor was left. */
  public static void unlocked(int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.unlocked(site);
  }

  public static void await(Object monitor) throws InterruptedException {
    await(monitor, 0, 0);
  }

  public static void await(Object monitor, long millis) throws InterruptedException {
    await(monitor, millis, 0);
  }

  public static void await(Object monitor, long millis, int nanos) throws InterruptedException {
    Probe probe = Probe.current();
    boolean done = probe != null && isValid(millis, nanos) && probe.await(monitor, limit(millis, nanos));
    if (!done) monitor.wait(millis, nanos);
  }

  public static void signal(Object monitor) {
    Probe probe = Probe.current();
    if (probe == null || !probe.signal(monitor, false)) monitor.notify();
  }

  public static void signalAll(Object monitor) {
    Probe probe = Probe.current();
    if (probe == null || !probe.signal(monitor, true)) monitor.notifyAll();
  }

  /** The JDK's conditions never wake spuriously by themselves, though their contract lets them. */
  public static boolean awaitSpuriously(Condition condition) throws InterruptedException {
    Probe probe = Probe.current();
    if (probe == null || !probe.wakesSpuriously()) return false;
    condition.awaitNanos(0);
    return true;
  }

  public static void lockOwner(Object lock, Thread owner) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.lockOwner(lock, owner);
  }

  public static void conditionUsed(Object condition, int wakes) {
    Probe probe = Probe.current();
    if (probe != null && probe.isTracing()) probe.conditionUsed(condition, wakes);
  }

  public static void park(Object unsafe, boolean absolute, long time) {
    Probe probe = Probe.current();
    if (probe != null) probe.park(absolute, time);
    else Natives.park(absolute, time);
  }

  public static void unpark(Object unsafe, Object thread) {
    Probe probe = Probe.current();
    Probe target = thread instanceof Thread known ? Probe.of(known) : null;
    if (probe != null && target != null) {
      probe.unpark(target);
      return;
    }
    if (target != null) target.wokenFromOutside();
    Natives.unpark(target == null ? thread : target.carrier);
  }

  /** Stands for Thread.sleep(long), which is native in JDK 17. */
  public static void sleepMillis(long millis) throws InterruptedException {
    if (!sleep(millis, 0)) Thread.sleep(millis);
  }

  public static boolean sleep(long millis) throws InterruptedException {
    return sleep(millis, 0);
  }

  public static boolean sleep(long millis, int nanos) throws InterruptedException {
    Probe probe = Probe.current();
    if (probe == null || !isValid(millis, nanos)) return false;
    probe.sleep(Math.max(0, limit(millis, nanos)));
    return true;
  }

  public static boolean sleep(Duration duration) throws InterruptedException {
    Probe probe = Probe.current();
    if (probe == null || duration.isNegative()) return false;
    probe.sleep(TimeUnit.NANOSECONDS.convert(duration));
    return true;
  }

  public static void yieldThread(int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.yieldHint(site);
    else Thread.yield();
  }

  public static void onSpinWait(int site) {
    Probe probe = Probe.current();
    if (probe != null) probe.yieldHint(site);
    else Thread.onSpinWait();
  }

  public static void created(Thread thread) {
    Probe probe = Probe.current();
    if (probe != null) probe.created(thread);
  }

  /** Stands for the native method that starts a thread. */
  public static void start(Thread thread) {
    Probe probe = Probe.current();
    if (probe != null && probe.start(thread)) return;
    if (Probe.of(thread) != null) Natives.attach(thread, null);
    Natives.launch(thread);
  }

  public static boolean join(Thread thread, long millis) throws InterruptedException {
    Probe probe = Probe.current();
    return probe != null && millis >= 0 && Probe.of(thread) != null && probe.join(Probe.of(thread), limit(millis, 0));
  }

  public static boolean interrupt(Thread thread) {
    Probe probe = Probe.current();
    return probe != null && Probe.of(thread) != null && probe.interrupt(Probe.of(thread));
  }

  public static boolean stop(Thread thread) {
    Probe probe = Probe.current();
    if (probe == null || Probe.of(thread) == null) return false;
    probe.stop(Probe.of(thread));
    return true;
  }

  public static void suspend() {
    Probe probe = Probe.current();
    if (probe != null) probe.suspend();
  }

  public static void checkingInterrupt() {
    Probe probe = Probe.current();
    if (probe != null) probe.isInterrupted(probe);
  }

  public static boolean isInterrupted(boolean real, Thread thread) {
    Probe probe = Probe.current();
    return probe == null || Probe.of(thread) == null ? real : probe.isInterrupted(Probe.of(thread));
  }

  public static Thread.State stateOf(Thread.State real, Thread thread) {
    Probe probe = Probe.current();
    return probe == null || Probe.of(thread) == null ? real : probe.stateOf(Probe.of(thread));
  }

  public static boolean isAlive(boolean real, Thread thread) {
    Probe probe = Probe.current();
    if (probe == null || Probe.of(thread) == null) return real;
    Thread.State state = probe.stateOf(Probe.of(thread));
    return state != Thread.State.NEW && state != Thread.State.TERMINATED;
  }

  public static long idOf(long real, Thread thread) {
    Probe target = Probe.current() == null ? null : Probe.of(thread);
    return target == null ? real : target.stableId();
  }

  public static boolean handleUncaught(Thread thread, Throwable failure) {
    Probe probe = Probe.current();
    return probe != null && probe.uncaught(failure);
  }

  public static void exiting() {
    Probe probe = Probe.current();
    if (probe != null) probe.exiting();
  }

  public static void exited() {
    Probe probe = Probe.current();
    if (probe != null) probe.exited();
  }

  private static boolean isValid(long millis, int nanos) {
    return millis >= 0 && nanos >= 0 && nanos <= MAX_NANOS;
  }

  private static long limit(long millis, int nanos) {
    if (millis == 0 && nanos == 0) return FOREVER;
    return millis >= Long.MAX_VALUE / 1_000_000 - 1 ? Long.MAX_VALUE : millis * 1_000_000 + nanos;
  }
}
