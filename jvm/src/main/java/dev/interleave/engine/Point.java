package dev.interleave.engine;

import dev.interleave.instrument.Site;
import dev.interleave.instrument.Zone;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * A place where a thread may be switched: a site and, outside the project, the project's call that led to it. A shared
 * HashMap thus makes switch points of its own code only for the lines that use it.
 */
public final class Point {

  /** In a key, between the project's call and the site. */
  public static final String CALL_SEPARATOR = " > ";

  public final Site site;
  /** Null in the project's own code, and where no code of the project is on the stack. */
  public final Point call;

  public final boolean writes;

  final Variable variable;
  final boolean inProject;

  /** Whether the strategy is asked here. */
  boolean switching;
  boolean promoted;
  /** Whether a race here is the user's; null until one was seen. */
  Boolean reportable;

  private Map<Point, Point> byCall;
  private Point lastUsed;
  private int[] arrivals = new int[0];
  private Run countedRun;
  private String key;

  Point(Site site, Point call, Variable variable) {
    this.site = site;
    this.call = call;
    this.variable = variable;
    inProject = site.zone() == Zone.PROJECT;
    writes = site.kind() != Site.Kind.READ;
  }

  /** The project's line that this point is at, or was reached from; null if there is none. */
  public Point inProject() {
    return inProject ? this : call;
  }

  public String key() {
    if (key == null) key = call == null ? site.key() : call.key() + CALL_SEPARATOR + site.key();
    return key;
  }

  Point reachedFrom(Point caller) {
    if (lastUsed == null || lastUsed.call != caller) lastUsed = byCall == null ? null : byCall.get(caller);
    return lastUsed;
  }

  void register(Point reached) {
    if (byCall == null) byCall = new HashMap<>();
    byCall.put(reached.call, reached);
  }

  /** Counts the thread's arrival, and says which one of this run it is. */
  int arrive(Run run, int thread) {
    if (countedRun != run) {
      countedRun = run;
      Arrays.fill(arrivals, 0);
    }
    if (thread >= arrivals.length) arrivals = Arrays.copyOf(arrivals, Math.max(4, thread * 2));
    return ++arrivals[thread];
  }
}
