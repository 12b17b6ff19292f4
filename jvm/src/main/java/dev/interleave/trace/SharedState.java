package dev.interleave.trace;

import dev.interleave.engine.Event;
import dev.interleave.engine.Strand;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Which variables and locks of a traced run mattered to more than one thread. */
final class SharedState {

  private static final class Use {

    Strand first;
    boolean bySeveral;
    boolean changed;
  }

  private final Map<Object, Map<Long, Use>> uses = new IdentityHashMap<>();

  SharedState(List<Event> events) {
    for (Event event : events) {
      if (!canBePrivate(event)) continue;
      Use use = uses
        .computeIfAbsent(event.target, target -> new HashMap<>())
        .computeIfAbsent(event.offset, offset -> new Use());
      if (use.first == null) use.first = event.strand;
      use.bySeveral |= use.first != event.strand;
      use.changed |= event.type != Event.Type.READ;
    }
    for (Event event : events) {
      Use lock =
        event.type == Event.Type.PARK || event.type == Event.Type.WAIT
          ? uses.getOrDefault(event.target, Map.of()).get(event.offset)
          : null;
      if (lock != null) lock.bySeveral = true;
    }
  }

  boolean concerns(Event event) {
    if (!canBePrivate(event)) return true;
    Use use = uses.get(event.target).get(event.offset);
    return use.bySeveral && use.changed;
  }

  private static boolean canBePrivate(Event event) {
    return (
      event.isAccess() ||
      event.type == Event.Type.LOCK ||
      event.type == Event.Type.UNLOCK ||
      event.type == Event.Type.BLOCK
    );
  }
}
