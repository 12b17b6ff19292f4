package dev.interleave.trace;

import dev.interleave.engine.Event;
import dev.interleave.engine.Event.Type;
import dev.interleave.engine.Point;
import dev.interleave.engine.Strand;
import dev.interleave.instrument.Site;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Turns events into steps: only what touched shared state, with the JDK's part folded into the project's call. */
final class StepFolder {

  private static final int MAX_INNER = 50;
  private static final Set<String> LOCK_METHODS = Set.of("lock", "lockInterruptibly", "tryLock", "unlock");
  private static final Set<String> SINGLE_ATOMICS = Set.of(
    "AtomicInteger",
    "AtomicLong",
    "AtomicBoolean",
    "AtomicReference"
  );
  private static final Set<String> THREAD_METHODS = Set.of(
    "start",
    "join",
    "sleep",
    "interrupt",
    "wait",
    "notify",
    "notifyAll",
    "park",
    "parkNanos",
    "parkUntil",
    "unpark",
    "timedJoin",
    "timedWait",
    "startVirtualThread"
  );

  private final Names names;
  private final Operands operands;
  private final List<Draft> steps = new ArrayList<>();
  /** The await that each thread is in. */
  private final Map<Strand, Event> conditions = new HashMap<>();

  StepFolder(Names names, Operands operands) {
    this.names = names;
    this.operands = operands;
  }

  /** The step for the given event, if it occurs, is the given one. */
  List<Draft> fold(List<Event> events, Event failing, Draft failure) {
    SharedState shared = new SharedState(events);
    if (failing != null) shared.includeReadsAt(events, failing, failure.line);
    for (Event event : events) if (shared.concerns(event)) suggestName(event);
    List<Event> call = new ArrayList<>();
    for (Event event : events) {
      if (!call.isEmpty() && !continues(call.get(0), event)) addCall(call, shared);
      if (event == failing) {
        addCall(call, shared);
        steps.add(failure);
      } else if (event.type == Type.PREEMPTED) {
        markPreempted(event.strand);
      } else if (event.point.call != null) {
        call.add(event);
      } else if (shared.concerns(event) && event.type != Type.THROW) {
        add(event.caller == null ? stepFor(event).at(event.point.site) : stepFor(event).at(event.caller));
      }
    }
    addCall(call, shared);
    return steps;
  }

  private static boolean continues(Event first, Event event) {
    return (
      event.type != Type.PREEMPTED &&
      event.strand == first.strand &&
      event.point.call == first.point.call &&
      event.call == first.call
    );
  }

  /** The project's own objects go by their class, since a name such as `other` would mislead. */
  private void suggestName(Event event) {
    Point place = event.point.inProject();
    if (
      place == null ||
      event.target == null ||
      event.type == Type.THROW ||
      event.type == Type.PREEMPTED ||
      event.type == Type.OUTSIDE
    ) {
      return;
    }
    boolean isOperand =
      place == event.point ||
      isAtomicCall(place.site) ||
      (isLockCall(place.site) && isAboutALock(event)) ||
      event.type == Type.PARK ||
      event.type == Type.WAIT ||
      event.type == Type.NOTIFY;
    if (event.target.getClass().getName().endsWith("ConditionObject") != place.site.owner().endsWith("Condition")) {
      return;
    }
    Operands.Name name = isOperand ? operands.at(place.site) : null;
    boolean isJdkObject = event.target.getClass().getClassLoader() == null || event.target.getClass().isArray();
    if (name != null && isJdkObject) names.suggest(event.target, name.text());
  }

  private void addCall(List<Event> call, SharedState shared) {
    if (call.isEmpty()) return;
    Site site = call.get(0).point.call.site;
    Event last = call.get(call.size() - 1);
    List<Event> shown = call
      .stream()
      .filter(event -> event.type != Type.THROW && shared.concerns(event))
      .toList();
    call.clear();
    if (shown.isEmpty()) return;
    if (isAtomicCall(site) && shown.stream().allMatch(Event::isAccess)) {
      addAtomic(shown, site);
    } else if (isLockCall(site) && shown.stream().anyMatch(StepFolder::isAboutALock)) {
      addLockCall(shown, site);
    } else if (isLockCall(site) && LOCK_METHODS.contains(site.name())) {
      addReadLockCall(shown, site);
    } else if (THREAD_METHODS.contains(site.name()) && shown.stream().anyMatch(event -> isNamedBy(site, event))) {
      for (Event event : shown) if (!event.isAccess()) add(stepFor(event).at(site));
    } else if (
      !site.name().equals("<init>") || shown.stream().anyMatch(event -> event.racesWith != null || !event.isAccess())
    ) {
      addFolded(shown, site, last);
    }
  }

  private static boolean isNamedBy(Site call, Event event) {
    return (
      call.name().toLowerCase(Locale.ROOT).contains(opOf(event.type)) ||
      event.type == Type.WAKE ||
      event.type == Type.TIMEOUT
    );
  }

  private void addLockCall(List<Event> shown, Site site) {
    for (Event event : shown) {
      if (event.type == Type.WAIT) conditions.put(event.strand, event);
      Event wait = conditions.get(event.strand);
      boolean isPartOfWait =
        wait != null && (event.type == Type.WAIT || (event.type == Type.PARK && event.target == wait.target));
      if (isPartOfWait || !isAboutALock(event)) continue;
      if (wait != null && event.type == Type.LOCK) {
        conditions.remove(event.strand);
        add(new Draft(names.label(event.strand.thread), "wake", names.label(wait.target)).at(site));
      }
      add(stepFor(event).at(site));
      if (wait != null && event.type == Type.UNLOCK) add(stepFor(wait).at(site));
    }
  }

  /** A read lock has no owner, so all that shows of it is the change of its count. */
  private void addReadLockCall(List<Event> shown, Site site) {
    for (Event event : shown) {
      if (event.type != Type.UPDATE || !event.target.getClass().getName().contains("ReadWriteLock$")) continue;
      Draft step = new Draft(
        names.label(event.strand.thread),
        site.name().equals("unlock") ? "unlock" : "lock",
        readLockName(site, event)
      );
      step.events.add(event);
      add(step.at(site));
      return;
    }
    if (site.name().equals("tryLock")) addFolded(shown, site, shown.get(shown.size() - 1));
  }

  private String readLockName(Site call, Event event) {
    Operands.Name name = operands.at(call);
    if (name != null) names.suggest(event.target, name.text());
    return names.label(event.target) + " (read)";
  }

  /** One that retries, or reads before it updates, is still one step for the user. */
  private void addAtomic(List<Event> accesses, Site site) {
    Event decisive = accesses.get(accesses.size() - 1);
    for (Event access : accesses) if (access.type != Type.READ) decisive = access;
    boolean holdsOneValue = SINGLE_ATOMICS.contains(Names.simple(site.owner()));
    Draft step = holdsOneValue
      ? new Draft(names.label(decisive.strand.thread), opOf(decisive.type), names.label(decisive.target))
      : stepFor(decisive);
    step.value =
      site.owner().endsWith("Boolean") && decisive.value instanceof Long bit
        ? String.valueOf(bit != 0)
        : names.value(decisive.value);
    step.events.addAll(accesses);
    add(step.at(site));
  }

  private void addFolded(List<Event> shown, Site site, Event last) {
    String method = site.name().equals("<init>")
      ? "new " + Names.simple(site.owner())
      : Names.simple(site.owner()) + "." + site.name();
    Draft step = new Draft(names.label(last.strand.thread), "call", method).at(site);
    Operands.Name receiver = operands.at(site);
    step.object = receiver == null ? null : receiver.text();
    if (last.hasResult) step.value = names.value(last.result);
    step.events.addAll(shown);
    for (Event event : shown.subList(Math.max(0, shown.size() - MAX_INNER), shown.size())) {
      if (event.type == Type.OUTSIDE) continue;
      Draft inner = stepFor(event);
      step.inner.add(event.point.site.kind() == Site.Kind.BUILT_IN ? inner : inner.at(event.point.site));
    }
    add(step);
  }

  private Draft stepFor(Event event) {
    boolean parksOnLock = event.type == Type.PARK && event.value != null;
    String target = event.isAccess()
      ? names.variable(event)
      : event.point.site.kind() == Site.Kind.INIT
        ? Names.typeOf((Class<?>) event.target)
        : names.label(event.target);
    Draft step = new Draft(
      names.label(event.strand.thread),
      parksOnLock ? "block" : opOf(event.type),
      target == null ? "" : target
    );
    step.events.add(event);
    if (event.isAccess()) {
      step.value = names.value(event.value);
      if (!(event.target instanceof Class) && !event.target.getClass().isArray()) {
        step.object = names.label(event.target);
      }
    } else if (event.value instanceof Strand owner) {
      step.value = names.label(owner.thread);
    } else if (event.value instanceof List<?> woken && !woken.isEmpty()) {
      step.value = woken
        .stream()
        .map(strand -> names.label(((Strand) strand).thread))
        .collect(Collectors.joining(", "));
    } else if (event.value instanceof Long nanos) {
      step.value = nanos % 1_000_000 == 0 ? nanos / 1_000_000 + " ms" : nanos + " ns";
    }
    return step;
  }

  private void add(Draft step) {
    Draft previous = steps.isEmpty() ? null : steps.get(steps.size() - 1);
    if (previous == null || !previous.isRepeatedBy(step)) {
      steps.add(step);
      return;
    }
    previous.repeats++;
    previous.events.addAll(step.events);
  }

  private void markPreempted(Strand strand) {
    Draft last = steps.isEmpty() ? null : steps.get(steps.size() - 1);
    if (last != null && last.thread.equals(names.label(strand.thread))) last.preempted = true;
  }

  static boolean isAtomicCall(Site call) {
    String owner = call.owner();
    boolean holdsAPair = owner.endsWith("/AtomicStampedReference") || owner.endsWith("/AtomicMarkableReference");
    return owner.startsWith("java/util/concurrent/atomic/Atomic") && !holdsAPair;
  }

  static boolean isLockCall(Site call) {
    return call.owner().startsWith("java/util/concurrent/locks/") && !call.owner().endsWith("LockSupport");
  }

  private static boolean isAboutALock(Event event) {
    return (
      event.type == Type.LOCK ||
      event.type == Type.UNLOCK ||
      event.type == Type.PARK ||
      event.type == Type.TIMEOUT ||
      event.type == Type.WAIT ||
      event.type == Type.NOTIFY
    );
  }

  private static String opOf(Type type) {
    return type.name().toLowerCase(Locale.ROOT);
  }
}
