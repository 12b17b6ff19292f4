package dev.interleave.explore;

import dev.interleave.result.Outcome;

/** A search or a replay. */
interface Job {
  /** On a thread of its own, which is also the test's. */
  Outcome perform();

  /** From the watchdog, when that thread will not come back: what is known so far. */
  Outcome abandon(String reason);
}
