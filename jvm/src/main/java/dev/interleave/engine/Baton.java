package dev.interleave.engine;

import dev.interleave.hooks.Natives;

/** Hands the right to run from one real thread to the next. */
final class Baton {

  private static final long INTERRUPTED = Natives.objectFieldOffset(Thread.class, "interrupted");

  private Baton() {}

  /** A thread is really started only when it first gets the baton, which saves it a wait. */
  static void give(Strand next) {
    if (!next.isLaunched) {
      next.isLaunched = true;
      restoreInterrupt(next);
      launch(next);
    } else if (next.realWait != null) {
      synchronized (next.realWait) {
        next.hasBaton = true;
        next.realWait.notifyAll();
      }
    } else {
      next.hasBaton = true;
      if (next.isParked) Natives.unpark(next.probe.carrier);
    }
  }

  private static void launch(Strand strand) {
    Carriers carriers = strand.probe.run.carriers;
    if (carriers != null && ThreadFields.isOrdinary(strand.thread)) {
      carriers.launch(strand);
    } else {
      strand.probe.listening = true;
      Natives.launch(strand.thread);
    }
  }

  /** It parks at once: on two cores, spinning first was measured to cost more than it saves. */
  static void await(Strand self) {
    boolean interrupted = false;
    Object monitor = self.realWait;
    self.isParked = true;
    while (!self.hasBaton) {
      if (monitor == null) {
        Natives.park(false, 0);
        interrupted |= isInterrupted(self.thread);
        setInterrupted(self.thread, false);
        setInterrupted(self.probe.carrier, false);
        continue;
      }
      try {
        monitor.wait();
      } catch (InterruptedException fromOutside) {
        interrupted = true;
      }
    }
    self.isParked = false;
    self.hasBaton = false;
    self.interrupted |= interrupted;
    restoreInterrupt(self);
  }

  static void stashInterrupt(Strand strand) {
    strand.interrupted = isInterrupted(strand.thread);
    if (strand.interrupted) setInterrupted(strand.thread, false);
  }

  static void restoreInterrupt(Strand strand) {
    if (strand.interrupted) setInterrupted(strand.thread, true);
    strand.interrupted = false;
  }

  /** Not through Thread's methods, which a subclass may override. */
  static boolean isInterrupted(Thread thread) {
    return Natives.getByte(thread, INTERRUPTED) != 0;
  }

  static void setInterrupted(Thread thread, boolean value) {
    Natives.putByte(thread, INTERRUPTED, (byte) (value ? 1 : 0));
  }
}
