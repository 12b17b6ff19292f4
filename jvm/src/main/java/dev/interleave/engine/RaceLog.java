package dev.interleave.engine;

import dev.interleave.instrument.Zone;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps the data races that are the user's, once for each pair of points. */
public final class RaceLog {

  /** The class is that of the object whose field or element it is. */
  public record Entry(Thread firstThread, Point first, Thread secondThread, Point second, Class<?> holder) {}

  private record Pair(Point first, Point second) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Pair pair && pair.first == first && pair.second == second;
    }

    @Override
    public int hashCode() {
      return 31 * System.identityHashCode(first) + System.identityHashCode(second);
    }
  }

  /** Views and derived values that the JDK caches without a lock, on purpose. */
  private static final Set<String> BENIGN_FIELDS = Set.of(
    "keySet",
    "values",
    "entrySet",
    "entrySetView",
    "navigableKeySet",
    "descendingMap",
    "descendingMapView",
    "navigableKeySetView",
    "reversed",
    "reverseMapView",
    "hash",
    "hashCode",
    "toStringCache",
    "cdate",
    "descendingKeySet"
  );
  private static final int MAX_ENTRIES = 2_000;

  private final Set<Pair> seen = new HashSet<>();
  private final List<Entry> entries = new ArrayList<>();

  public List<Entry> entries() {
    return entries;
  }

  /** Called by the thread that makes the second access. */
  void add(Strand firstStrand, Point first, Strand secondStrand, Point second, Object holder) {
    if (first.inProject() == null || second.inProject() == null || entries.size() >= MAX_ENTRIES) return;
    if (second.reportable == null) second.reportable = second.inProject || isUsedDirectly(second);
    if (!second.reportable || !(first.inProject || isUnsafeJdkAccess(first)) || !seen.add(new Pair(first, second))) {
      return;
    }
    entries.add(new Entry(firstStrand.thread, first, secondStrand.thread, second, holder.getClass()));
  }

  private static boolean isUnsafeJdkAccess(Point point) {
    return point.site.zone() == Zone.COLLECTION && !point.site.isStatic() && !BENIGN_FIELDS.contains(point.site.name());
  }

  /** A collection that a library or the JDK keeps for itself is theirs to share as they see fit. */
  private static boolean isUsedDirectly(Point point) {
    if (!isUnsafeJdkAccess(point)) return false;
    String caller = point.call.site.method().className();
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      String type = frame.getClassName().replace('.', '/');
      if (type.equals(caller)) return true;
      if (
        type.startsWith("dev/interleave/") || type.startsWith("java/util/stream/") || type.equals("java/lang/Iterable")
      ) {
        continue;
      }
      if (Zone.ofJdk(type) != Zone.COLLECTION) return false;
    }
    return false;
  }
}
