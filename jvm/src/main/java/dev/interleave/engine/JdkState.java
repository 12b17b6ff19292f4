package dev.interleave.engine;

import dev.interleave.hooks.Natives;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.Random;
import java.util.TimeZone;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The JDK's own state that a run can see and change: seeds, counters, defaults and the shared pools. */
public final class JdkState {

  /** A static field. JDKs differ in which they have. */
  private record Slot(Class<?> holder, long offset) {
    static Slot find(String className, String field) {
      try {
        Class<?> type = Class.forName(className);
        return new Slot(type, Natives.objectFieldOffset(type, field));
      } catch (ClassNotFoundException | InternalError inAnotherVersion) {
        return null;
      }
    }

    Object get() {
      return Natives.getReference(holder, offset);
    }
  }

  private static final long THREAD_LOCALS = Natives.objectFieldOffset(Thread.class, "threadLocals");
  private static final long INHERITABLE_LOCALS = Natives.objectFieldOffset(Thread.class, "inheritableThreadLocals");
  private static final long RANDOM_PROBE = Natives.objectFieldOffset(Thread.class, "threadLocalRandomProbe");
  private static final long SECONDARY_SEED = Natives.objectFieldOffset(Thread.class, "threadLocalRandomSecondarySeed");

  private final List<Slot> counters = present(
    Slot.find("java.lang.Thread", "threadInitNumber"),
    Slot.find("java.lang.Thread$ThreadNumbering", "next")
  );
  private final List<Slot> generators = present(
    Slot.find("java.util.Random", "seedUniquifier"),
    Slot.find("java.util.SplittableRandom", "defaultGen"),
    Slot.find("java.util.concurrent.ThreadLocalRandom", "seeder"),
    Slot.find("java.lang.Math$RandomNumberGeneratorHolder", "randomNumberGenerator")
  );
  private final Slot probes = Slot.find("java.util.concurrent.ThreadLocalRandom", "probeGenerator");
  private final Slot shuffler = Slot.find("java.util.Collections", "r");
  private final Slot poolNumber = Slot.find("java.util.concurrent.Executors$DefaultThreadFactory", "poolNumber");
  private final Slot timerNumber = Slot.find("java.util.Timer", "nextSerialNumber");
  private final Slot timeZone = Slot.find("java.util.TimeZone", "defaultTimeZone");

  private final Properties properties = (Properties) System.getProperties().clone();
  private final Locale locale = Locale.getDefault();
  private final TimeZone zone = (TimeZone) timeZone.get();
  private final PrintStream out = System.out;
  private final PrintStream err = System.err;
  private final InputStream in = System.in;
  private final Thread.UncaughtExceptionHandler handler = Thread.getDefaultUncaughtExceptionHandler();

  /** On the thread that is about to run the test. */
  void beforeRun(int seed, ClassLoader loader) {
    for (Slot counter : counters) Natives.putInt(counter.holder, counter.offset, 0);
    long next = seed;
    for (Slot generator : generators) {
      next = Seeds.mix(next);
      if (generator.get() instanceof AtomicLong source) source.set(next);
      else if (generator.get() instanceof Random random) random.setSeed(next);
    }
    set(probes, (int) next);
    set(poolNumber, 1);
    set(timerNumber, 0);
    if (shuffler != null) Natives.putReference(shuffler.holder, shuffler.offset, null);

    Thread thread = Thread.currentThread();
    Natives.putReference(thread, THREAD_LOCALS, null);
    Natives.putReference(thread, INHERITABLE_LOCALS, null);
    Natives.putInt(thread, RANDOM_PROBE, 0);
    Natives.putInt(thread, SECONDARY_SEED, 0);
    if (!thread.getName().equals("main")) thread.setName("main");
    thread.setUncaughtExceptionHandler(null);
    thread.setContextClassLoader(loader);
  }

  void afterRun(List<Strand> strands) {
    Baton.setInterrupted(Thread.currentThread(), false);
    if (System.out != out) System.setOut(out);
    if (System.err != err) System.setErr(err);
    if (System.in != in) System.setIn(in);
    if (Locale.getDefault() != locale) Locale.setDefault(locale);
    if (zone != null && timeZone.get() != zone) Natives.putReference(timeZone.holder, timeZone.offset, zone);
    if (Thread.getDefaultUncaughtExceptionHandler() != handler) Thread.setDefaultUncaughtExceptionHandler(handler);
    if (!properties.equals(System.getProperties())) System.setProperties((Properties) properties.clone());

    boolean usedForkJoin = false;
    for (Strand strand : strands) {
      usedForkJoin |=
        strand.thread instanceof ForkJoinWorkerThread || strand.thread.getClass().getName().endsWith(".DelayScheduler");
      if (strand.thread.getName().equals("CompletableFutureDelayScheduler")) clearDelayer();
    }
    if (usedForkJoin) renewCommonPool();
  }

  private static void clearDelayer() {
    Slot delayer = Slot.find("java.util.concurrent.CompletableFuture$Delayer", "delayer");
    if (delayer != null) ((ThreadPoolExecutor) delayer.get()).getQueue().clear();
  }

  /** In place, since the JDK and libraries keep references to it. */
  private static void renewCommonPool() {
    ForkJoinPool fresh = newCommonPool();
    for (Field field : ForkJoinPool.class.getDeclaredFields()) {
      if ((field.getModifiers() & (Modifier.STATIC | Modifier.FINAL)) != 0) continue;
      long offset = Natives.objectFieldOffset(ForkJoinPool.class, field.getName());
      ForkJoinPool common = ForkJoinPool.commonPool();
      if (field.getType() == long.class) Natives.putLong(common, offset, Natives.getLong(fresh, offset));
      else if (field.getType() == int.class) Natives.putInt(common, offset, Natives.getInt(fresh, offset));
      else if (!field.getType().isPrimitive()) {
        Natives.putReference(common, offset, Natives.getReference(fresh, offset));
      }
    }
    Slot poolIds = Slot.find("java.util.concurrent.ForkJoinPool", "poolIds");
    if (poolIds != null) Natives.putInt(poolIds.holder, poolIds.offset, 0);
  }

  private static ForkJoinPool newCommonPool() {
    try {
      Constructor<ForkJoinPool> constructor = ForkJoinPool.class.getDeclaredConstructor(byte.class);
      // As setAccessible would, if the package were open.
      Natives.putByte(constructor, Natives.objectFieldOffset(AccessibleObject.class, "override"), (byte) 1);
      return constructor.newInstance((byte) 0);
    } catch (ReflectiveOperationException cause) {
      throw new IllegalStateException("This JDK builds its common pool in an unknown way", cause);
    }
  }

  private static void set(Slot counter, int value) {
    if (counter != null && counter.get() instanceof AtomicInteger number) number.set(value);
  }

  private static List<Slot> present(Slot... slots) {
    List<Slot> found = new ArrayList<>();
    for (Slot slot : slots) if (slot != null) found.add(slot);
    return found;
  }
}
