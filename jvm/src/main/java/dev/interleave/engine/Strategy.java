package dev.interleave.engine;

import java.util.List;

/** Makes the choices of one run. The engine works out who can run; a strategy only picks. */
public interface Strategy {
  /** One of the candidates, or any other thread that is runnable or can wake early. */
  Strand pick(Decision decision);

  /** Which of several waiting threads a {@code notify} wakes. */
  Strand wake(List<Strand> waiters);

  /** Asked at each {@code Condition.await}, if timeouts are eager. */
  default boolean wakesSpuriously() {
    return false;
  }
}
