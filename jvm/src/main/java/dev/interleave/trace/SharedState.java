package dev.interleave.trace;

import dev.interleave.engine.Event;
import dev.interleave.engine.Event.Type;
import dev.interleave.engine.Point;
import dev.interleave.engine.Strand;
import dev.interleave.instrument.Site;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Which variables, locks and classes of a traced run mattered to more than one thread. */
final class SharedState {

  private static final long INITIALISATION = -2;

  private static final class Use {

    Strand first;
    boolean bySeveral;
    boolean changed;
    boolean isWanted;

    boolean matters() {
      return isWanted || (bySeveral && changed);
    }
  }

  private final Map<Object, Map<Long, Use>> uses = new IdentityHashMap<>();

  SharedState(List<Event> events) {
    for (Event event : events) note(event);
    wantLocksAroundSharedAccesses(events);
  }

  boolean concerns(Event event) {
    return !canBePrivate(event) || useOf(event).matters();
  }

  /** A failing check may read what another thread has not yet come to write. */
  void includeReadsAt(List<Event> events, Event failing, int line) {
    for (int i = events.indexOf(failing) - 1; i >= 0; i--) {
      Event event = events.get(i);
      Point place = event.point.inProject();
      if (event.strand != failing.strand || place == null || place.site.line() != line) return;
      boolean isDirect = place == event.point || StepFolder.isAtomicCall(place.site);
      if (event.type == Type.READ && isDirect && event.point.site.order() != Site.Order.FINAL) {
        useOf(event).isWanted = true;
      }
    }
  }

  private void note(Event event) {
    if ((event.type == Type.PARK && event.target != null) || event.type == Type.WAIT) useOf(event).isWanted = true;
    // The run may fail because a write was held back, and end before it is made.
    boolean isHeldBackWrite = event.type == Type.PREEMPTED && event.point.writes && event.offset >= 0;
    if (!canBePrivate(event) && !isHeldBackWrite) return;
    Use use = useOf(event);
    if (use.first == null) use.first = event.strand;
    use.bySeveral |= use.first != event.strand;
    boolean setsFinalInTime = event.point.site.order() == Site.Order.FINAL && !isHeldBackWrite && !use.bySeveral;
    use.changed |= event.type != Type.READ && !setsFinalInTime;
  }

  /** That one thread held a lock and the other did not is the explanation. */
  private void wantLocksAroundSharedAccesses(List<Event> events) {
    Map<Strand, List<Use>> held = new HashMap<>();
    for (Event event : events) {
      List<Use> locks = held.computeIfAbsent(event.strand, strand -> new ArrayList<>());
      boolean isByProject = event.point.call == null || StepFolder.isLockCall(event.point.call.site);
      if (event.type == Type.LOCK && isByProject) locks.add(useOf(event));
      else if (event.type == Type.UNLOCK) locks.remove(useOf(event));
      else if (event.isAccess() && concerns(event)) for (Use lock : locks) lock.isWanted = true;
    }
  }

  private Use useOf(Event event) {
    long offset = event.point.site.kind() == Site.Kind.INIT ? INITIALISATION : event.offset;
    return uses.computeIfAbsent(event.target, target -> new HashMap<>()).computeIfAbsent(offset, key -> new Use());
  }

  private static boolean canBePrivate(Event event) {
    return (
      event.isAccess() ||
      event.type == Type.LOCK ||
      event.type == Type.UNLOCK ||
      event.type == Type.BLOCK ||
      event.type == Type.INIT ||
      event.type == Type.OUTSIDE
    );
  }
}
