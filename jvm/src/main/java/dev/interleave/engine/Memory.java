package dev.interleave.engine;

import dev.interleave.engine.Cell.Access;
import dev.interleave.instrument.Site;
import dev.interleave.instrument.Site.Order;
import dev.interleave.instrument.Zone;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;

/**
 * Follows happens-before through memory with vector clocks, in the manner of FastTrack (Flanagan and Freund, 2009). Two
 * conflicting accesses that it does not order become switch points; if both are plain, they are also a data race.
 */
final class Memory {

  private static final ClassValue<Boolean> HAS_ONLY_FINAL_FIELDS = new ClassValue<>() {
    @Override
    protected Boolean computeValue(Class<?> type) {
      if (type.isArray() || type == String.class) return type == String.class;
      try {
        for (Field field : type.getDeclaredFields()) {
          if ((field.getModifiers() & (Modifier.STATIC | Modifier.FINAL)) == 0) return false;
        }
      } catch (LinkageError missingType) {
        return false;
      }
      return type.getSuperclass() == null || get(type.getSuperclass());
    }
  };

  private final Run run;
  private final VectorClock fences = new VectorClock();

  Memory(Run run) {
    this.run = run;
  }

  void access(Strand self, Object holder, long offset, Point point, char type) {
    Site site = point.site;
    if (site.zone() != Zone.CONCURRENT) self.leaveOperation();
    else if (self.operationEntry == null) self.operationEntry = point;
    Cell cell = run.isConcurrent ? run.cells.of(holder, offset, self) : null;
    if (cell != null && (point.switching || (point.inProject && point.variable != null && point.variable.switching))) {
      self.pendingType = type;

      run.scheduler.offerSwitch(self, point, cell);
    }
    if (point.writes) self.repeatedReads = 0;
    else if (cell != null && site.order() == Order.SYNC && cell.reads != null && cell.reads.strand == self) {
      self.repeatedReads++;
    }
    if (point.writes && run.progress.isWatchingWrites()) run.progress.beforeWrite(self, holder, offset, type, point);
    Event event = run.trace == null ? null : run.trace.access(self, point, holder, offset, type);
    if (cell == null || run.isOver()) return;

    Access seenWrite = cell.lastWrite;
    boolean readsUnordered = !point.writes && seenWrite != null && !isOrdered(seenWrite, self);
    noteConflicts(self, cell, point, point.writes, event);
    if (site.order() == Order.SYNC) {
      order(self, cell, site.kind() != Site.Kind.WRITE, point.writes);
    } else if (type == 'L' && point.writes) {
      self.clock.tick(self.id);
    } else if (type == 'L' && readsUnordered) {
      seeFinalFields(self, Values.reference(holder, offset), seenWrite);
    }
  }

  /** An access to state that the JVM keeps, such as a thread's permit. */
  void synchronize(Strand self, Object holder, long offset, Point point, boolean acquires, boolean writes) {
    if (!run.watches(self)) return;
    Cell cell = run.cells.of(holder, offset, self);
    if (point.switching) run.scheduler.offerSwitch(self, point, cell);
    noteConflicts(self, cell, point, writes, null);
    order(self, cell, acquires, writes);
  }

  void acquire(Strand self, Object holder, long offset) {
    if (run.isConcurrent && !run.isOver()) order(self, run.cells.of(holder, offset, self), true, false);
  }

  /** Every release fence is taken to pair with every later acquire fence, which can hide a race but not invent one. */
  void fence(Strand self, boolean acquires, boolean releases) {
    if (acquires) self.clock.join(fences);
    if (releases) self.release(fences);
  }

  /** Checks an access against the earlier ones, and remembers it. */
  void noteConflicts(Strand self, Cell cell, Point point, boolean writes, Event event) {
    Access lastWrite = cell.lastWrite;
    if (lastWrite != null && !isOrdered(lastWrite, self)) conflict(lastWrite, self, cell, point, event);
    for (Access read = writes ? cell.reads : null; read != null; read = read.next) {
      if (read.strand != self && !isOrdered(read, self)) conflict(read, self, cell, point, event);
    }
    // Its last conflict may lie far back, as in a long loop, yet another thread could come just here.
    if (cell.isContended) promote(point, self.operationEntry);
    Access own = writes ? cell.write() : cell.readBy(self);
    own.strand = self;
    own.time = self.now();
    own.point = point;
    own.operationEntry = self.operationEntry;
    own.isOptimistic = self.readsOptimistically && !writes;
    own.event = event;
  }

  private static boolean isOrdered(Access earlier, Strand self) {
    return earlier.time <= self.clock.get(earlier.strand.id);
  }

  private static void order(Strand self, Cell cell, boolean acquires, boolean releases) {
    if (acquires && cell.released != null) self.clock.join(cell.released);
    if (releases) self.release(cell.released());
  }

  private void conflict(Access earlier, Strand self, Cell cell, Point point, Event event) {
    promote(earlier.point, earlier.operationEntry);
    cell.isContended = true;
    run.conflictedOnLibraryStatic |= point.site.zone() == Zone.LIBRARY && point.site.isStatic();
    if (earlier.point.site.order() != Order.PLAIN || point.site.order() != Order.PLAIN) return;
    // What StampedLock reads optimistically is validated before use.
    if (earlier.isOptimistic || (self.readsOptimistically && !point.writes)) return;
    if (event != null && event.racesWith == null) event.racesWith = earlier.event;
    run.races.add(earlier.strand, earlier.point, self, point, cell.holder);
  }

  /** With the entry, a thread can be held up before its call as well as inside it. */
  private void promote(Point point, Point operationEntry) {
    run.points.promote(point);
    if (operationEntry != null) run.points.promote(operationEntry);
  }

  /** However an immutable object was published, its reader sees all that its final fields reach. */
  private static void seeFinalFields(Strand self, Object published, Access publication) {
    if (published != null && HAS_ONLY_FINAL_FIELDS.get(published.getClass())) {
      self.clock.raise(publication.strand.id, publication.time);
    }
  }
}
