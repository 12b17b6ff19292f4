package dev.interleave.result;

import java.util.ArrayList;
import java.util.List;

public final class Causes {

  /** Ends a chain that is a cycle. */
  private static final int MAX_LINKS = 32;

  private Causes() {}

  /** What was thrown, then its cause, and so on. */
  public static List<Throwable> chainOf(Throwable thrown) {
    List<Throwable> chain = new ArrayList<>();
    for (Throwable link = thrown; link != null && chain.size() < MAX_LINKS; link = link.getCause()) chain.add(link);
    return chain;
  }
}
