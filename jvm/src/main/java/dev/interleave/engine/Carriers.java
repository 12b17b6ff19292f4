package dev.interleave.engine;

import dev.interleave.hooks.Natives;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Runs the program's threads on real threads that are kept from run to run, because starting one costs more than a whole
 * short run. Rewritten code sees the program's own Thread as the current one. Only the thread with the baton calls it.
 */
public final class Carriers {

  private static final int MAX_IDLE = 4_096;

  final class Carrier extends Thread {

    private volatile Strand next;
    private volatile boolean isParked;
    private boolean isRetired;

    private Carrier() {
      super(group, null, "interleave-carrier", 0, false);
      setDaemon(true);
    }

    @Override
    public void run() {
      while (!isRetired) carry(awaitNext());
    }

    private Strand awaitNext() {
      isParked = true;
      while (next == null) {
        Natives.park(false, 0);
        Baton.setInterrupted(this, false);
      }
      isParked = false;
      Strand strand = next;
      next = null;
      return strand;
    }

    private void carry(Strand strand) {
      Thread thread = strand.thread;
      setContextClassLoader(strand.probe.run.loader);
      Natives.attach(this, strand.probe);
      Natives.actAs(this, thread);
      strand.probe.listening = true;
      try {
        thread.run();
      } catch (Throwable failure) {
        dispatch(thread, failure);
      }
      Natives.exit(thread);
      Natives.actAs(this, null);
      Natives.attach(this, null);
      setContextClassLoader(null);
    }

    private static void dispatch(Thread thread, Throwable failure) {
      try {
        Natives.dispatchUncaughtException(thread, failure);
      } catch (Throwable fromTheHandler) {
        // The JVM ignores it too.
      }
    }
  }

  private final ThreadGroup group = new ThreadGroup(rootGroup(), "interleave");
  /** The last to finish comes first: it is often the very thread that asks, which then needs no switch at all. */
  private final Deque<Carrier> idle = new ArrayDeque<>();

  void launch(Strand strand) {
    Carrier carrier = idle.pollLast();
    boolean isNew = carrier == null;
    if (isNew) carrier = new Carrier();
    strand.probe.carrier = carrier;
    ThreadFields.markRunning(strand.thread);
    carrier.next = strand;
    if (isNew) carrier.start();
    else if (carrier.isParked) Natives.unpark(carrier);
  }

  /** By the strand itself, as its last act. */
  void release(Strand strand) {
    if (!(strand.probe.carrier instanceof Carrier carrier)) return;
    ThreadFields.markTerminated(strand.thread);
    if (idle.size() < MAX_IDLE) idle.addLast(carrier);
    else carrier.isRetired = true;
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) group = group.getParent();
    return group;
  }
}
