package dev.interleave.trace;

import dev.interleave.engine.Ending;
import dev.interleave.engine.Event;
import dev.interleave.engine.Run;
import dev.interleave.loading.Program;
import dev.interleave.result.Causes;
import dev.interleave.result.Failure;
import dev.interleave.result.Failures;
import dev.interleave.result.Frame;
import dev.interleave.result.Step;
import dev.interleave.result.StuckThread;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Tells a finished run as the result's steps and failure. A run that was not traced has no steps. */
public final class Story {

  private static final int MAX_STEPS = 100_000;

  private final Program program;
  private final Run run;
  private final Ending ending;
  private final Names names;
  private final StepFolder folder;
  private int omitted;

  public Story(Program program, Operands operands, Run run, Ending ending) {
    this.program = program;
    this.run = run;
    this.ending = ending;
    names = new Names(run.startedThreads());
    folder = new StepFolder(names, operands);
  }

  public List<Step> steps() {
    return finish(folder.fold(events(), null, null));
  }

  public Failure failure() {
    int preemptions = run.recording().preemptions();
    if (ending.stuck() != null) {
      List<Step> steps = steps();
      return hang().withSteps(preemptions, steps, omitted);
    }
    Event throwing = throwingEvent();
    String thread = names.label(throwing == null ? ending.thread() : throwing.strand.thread);
    Throwable thrown = ending.thrown();
    Failure failure = Failures.of(thrown, thread, program::isProjectClass);
    boolean hasExited = ending.type() == Ending.Type.EXITED;
    if (hasExited) failure = failure.withNothingThrown(ending.reason());
    if (run.trace == null) return failure.withSteps(preemptions, List.of(), 0);
    String exception = throwing == null ? failure.exception() : throwing.target.getClass().getName();
    String what = hasExited ? thrown.getMessage() : Names.simple(exception);
    Draft failStep = failStep(failure, thread, what);
    List<Draft> steps = folder.fold(events(), throwing, failStep);
    if (throwing == null) steps.add(failStep);
    return failure.withSteps(preemptions, finish(endingAt(steps, failStep)), omitted);
  }

  private List<Event> events() {
    return run.trace == null ? List.of() : run.trace.events();
  }

  /** Where the innermost cause was made, however it travelled afterwards. */
  private Event throwingEvent() {
    Event innermost = null;
    for (Throwable link : Causes.chainOf(ending.thrown())) {
      for (Event event : events()) if (event.type == Event.Type.THROW && event.target == link) innermost = event;
    }
    return innermost == null || wasMadeInAdvance(innermost) ? null : innermost;
  }

  /** A test may make an exception first, and throw it only once things have gone wrong. */
  private boolean wasMadeInAdvance(Event throwing) {
    List<Event> events = events();
    List<Event> earlier = events.subList(0, events.indexOf(throwing));
    boolean wasAlone = earlier
      .stream()
      .allMatch(event -> event.strand == throwing.strand && event.type != Event.Type.PREEMPTED);
    return wasAlone && events.stream().anyMatch(event -> event.type == Event.Type.PREEMPTED);
  }

  private static Draft failStep(Failure failure, String thread, String what) {
    Draft step = new Draft(thread, "fail", what);
    step.value = failure.message();
    Frame place = failure.stack().stream().filter(Frame::project).findFirst().orElse(null);
    if (place == null) return step;
    step.className = place.className();
    step.method = place.method();
    step.file = place.file();
    step.line = place.line() == null ? 0 : place.line();
    return step;
  }

  /** What follows the failure is noise, except for a write that the failing thread came too early for. */
  private static List<Draft> endingAt(List<Draft> steps, Draft failure) {
    int end = steps.indexOf(failure) + 1;
    List<Draft> kept = new ArrayList<>(steps.subList(0, end));
    Set<String> read = new HashSet<>();
    for (Draft step : kept) if (step.thread.equals(failure.thread) && step.op.equals("read")) read.add(step.target);
    for (Draft step : steps.subList(end, steps.size())) {
      boolean changes = step.op.equals("write") || step.op.equals("update");
      if (!changes || step.thread.equals(failure.thread) || !read.contains(step.target)) continue;
      kept.add(step);
      break;
    }
    return kept;
  }

  private List<Step> finish(List<Draft> unrolled) {
    List<Draft> all = LoopFolder.fold(unrolled);
    omitted = Math.max(0, all.size() - MAX_STEPS);
    List<Draft> drafts = all.subList(omitted, all.size());
    if (run.trace != null) omitted += run.trace.omitted();
    Map<Event, Integer> positions = new IdentityHashMap<>();
    List<Step> steps = new ArrayList<>();
    for (Draft draft : drafts) {
      for (Event event : draft.events) {
        if (draft.racesWith == null && event.racesWith != null) draft.racesWith = positions.get(event.racesWith);
        positions.put(event, steps.size());
      }
      steps.add(draft.finish());
    }
    return steps;
  }

  private Failure hang() {
    List<StuckThread> threads = new ArrayList<>();
    for (Ending.Stuck stuck : ending.stuck()) {
      List<Frame> stack = Failures.frames(stuck.stack(), program::isProjectClass);
      String awaited = stuck.state().equals("class-init")
        ? Names.typeOf((Class<?>) stuck.awaited())
        : names.label(stuck.awaited());
      List<String> holds = stuck.holds().stream().map(names::label).toList();
      threads.add(
        new StuckThread(
          names.label(stuck.thread()),
          stuck.state(),
          awaited,
          names.label(stuck.heldBy()),
          holds,
          withoutEngine(stack)
        )
      );
    }
    List<String> cycle = ending.cycle() == null ? null : ending.cycle().stream().map(names::label).toList();
    String message = HangMessage.of(ending, threads, cycle);
    StuckThread central = threads
      .stream()
      .filter(thread -> HangMessage.isCentral(thread, cycle))
      .findFirst()
      .orElse(threads.get(0));
    String kind = ending.type() == Ending.Type.DEADLOCK ? "deadlock" : "livelock";
    return new Failure(
      kind,
      message,
      central.thread(),
      null,
      null,
      null,
      central.stack(),
      null,
      List.of(),
      null,
      threads,
      cycle
    );
  }

  /** A paused thread's stack ends in the JDK calls by which the engine pauses it. */
  private static List<Frame> withoutEngine(List<Frame> stack) {
    int start = 0;
    while (
      start < stack.size() - 1 &&
      (stack.get(start).className().equals("jdk.internal.misc.Unsafe") ||
        stack.get(start).method().matches("getStackTrace|wait0"))
    ) {
      start++;
    }
    return stack.subList(start, stack.size());
  }
}
