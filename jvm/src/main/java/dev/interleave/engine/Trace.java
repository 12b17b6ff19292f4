package dev.interleave.engine;

import dev.interleave.engine.Event.Type;
import dev.interleave.instrument.Site;
import dev.interleave.instrument.Zone;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The events of a run that is repeated in order to be shown. It must not change how the run goes. */
public final class Trace {

  private static final int MAX_EVENTS = 1_000_000;

  private final Run run;
  private final List<Event> events = new ArrayList<>();
  private final Map<Strand, Object> conditionWaiters = new LinkedHashMap<>();
  private int omitted;
  /** A hook comes before its write, so the value is read at the next hook. */
  private Event pendingWrite;
  private char pendingType;

  Trace(Run run) {
    this.run = run;
  }

  public List<Event> events() {
    return events;
  }

  /** How many events were cut from the start. */
  public int omitted() {
    return omitted;
  }

  Event add(Strand strand, Type type, Point point, Object target, Object value) {
    boolean concernsProgram =
      point.inProject() != null || point.site.zone() == Zone.LIBRARY || type == Type.PREEMPTED || type == Type.THROW;
    if (!concernsProgram || strand.quietDepth > 0 || run.isOver()) return null;
    if (events.size() == MAX_EVENTS) {
      events.subList(0, MAX_EVENTS / 2).clear();
      omitted += MAX_EVENTS / 2;
    }
    Event event = new Event(strand, type, point, target, value);
    events.add(event);
    return event;
  }

  Event access(Strand strand, Point point, Object holder, long offset, char valueType) {
    if (run.threads.started == 0) return null;
    Site.Kind kind = point.site.kind();
    Type type = kind == Site.Kind.READ ? Type.READ : kind == Site.Kind.WRITE ? Type.WRITE : Type.UPDATE;
    Event event = add(strand, type, point, holder, Values.boxed(holder, offset, valueType));
    if (event == null) return null;
    event.offset = offset;
    if (type != Type.READ) {
      pendingWrite = event;
      pendingType = valueType;
    }
    return event;
  }

  void preempted(Strand strand, Point point, Cell pending) {
    Event event = add(strand, Type.PREEMPTED, point, pending == null ? null : pending.holder, null);
    if (event != null && pending != null) event.offset = pending.offset;
  }

  /** The JDK's conditions run unmodelled, so who waits on which is followed only to be shown. */
  void conditionUsed(Strand strand, Point point, Object condition, int wakes) {
    if (wakes == 0) {
      add(strand, Type.WAIT, point, condition, null);
      conditionWaiters.put(strand, condition);
      return;
    }
    List<Strand> woken = new ArrayList<>();
    for (Map.Entry<Strand, Object> waiter : conditionWaiters.entrySet()) {
      if (waiter.getValue() == condition && woken.size() < wakes) woken.add(waiter.getKey());
    }
    for (Strand waiter : woken) conditionWaiters.remove(waiter);
    add(strand, Type.NOTIFY, point, condition, woken);
  }

  void lockTaken(Strand strand) {
    conditionWaiters.remove(strand);
  }

  /** For an event whose site is shared by many lines. */
  void addAtCaller(Strand strand, Type type, Point point, Object target, Object value) {
    Event event = add(strand, type, point, target, value);
    if (event == null) return;
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (
        frame.getClassName().startsWith("dev.interleave.") ||
        frame.getModuleName() != null ||
        frame.getLineNumber() <= 0
      ) {
        continue;
      }
      event.caller = frame;
      return;
    }
  }

  void settle() {
    Event write = pendingWrite;
    if (write == null) return;
    pendingWrite = null;
    Object before = write.value;
    write.value = Values.boxed(write.target, write.offset, pendingType);
    boolean isUnchanged = pendingType == 'L' ? before == write.value : before.equals(write.value);
    if (write.type == Type.UPDATE && isUnchanged) write.type = Type.READ;
  }

  void returned(Strand strand, Point call, Object result) {
    Event last = events.isEmpty() ? null : events.get(events.size() - 1);
    if (run.isOver() || last == null || last.strand != strand || last.point.call != call || last.call != strand.calls) {
      return;
    }
    last.hasResult = true;
    last.result = result;
  }
}
