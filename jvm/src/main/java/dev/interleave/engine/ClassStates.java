package dev.interleave.engine;

import dev.interleave.engine.Strand.Status;
import dev.interleave.hooks.Hooks;
import dev.interleave.hooks.Natives;
import dev.interleave.hooks.Probe;
import dev.interleave.instrument.ProgramRewriter;
import dev.interleave.instrument.SiteTable;
import dev.interleave.instrument.StaticReset;
import dev.interleave.loading.Program;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Initialises the project's classes anew in each run, by the rules of JLS 12.4.2. See {@link StaticReset}. */
public final class ClassStates implements Probe.StaticState {

  private static final long ENUM_CONSTANTS = Natives.objectFieldOffset(Class.class, "enumConstants");
  private static final long ENUM_DIRECTORY = Natives.objectFieldOffset(Class.class, "enumConstantDirectory");

  private enum Stage {
    FRESH,
    RUNNING,
    DONE,
    FAILED,
  }

  static final class State {

    Class<?> type;
    MethodHandle body;
    int superSite;
    private volatile Stage stage = Stage.FRESH;
    /** Null if it was a thread outside any run. */
    Strand initializer;
    int finishedAt;
    VectorClock finished;
  }

  private final Program program;
  private final ProgramRewriter rewriter;
  private final SiteTable sites;
  private final List<State> touched = new ArrayList<>();
  private volatile State[] bySite = new State[0];
  private volatile boolean needsReload;

  public ClassStates(Program program, ProgramRewriter rewriter, SiteTable sites) {
    this.program = program;
    this.rewriter = rewriter;
    this.sites = sites;
  }

  /** Between runs. Loading anew also resets the libraries, and is much slower. */
  public synchronized void reset(boolean reload) {
    for (State state : touched) {
      state.stage = Stage.FRESH;
      state.initializer = null;
      if (!state.type.isEnum()) continue;
      Natives.putReference(state.type, ENUM_CONSTANTS, null);
      Natives.putReference(state.type, ENUM_DIRECTORY, null);
    }
    touched.clear();
    if (!reload && !needsReload) return;
    needsReload = false;
    bySite = new State[0];
    program.reload();
  }

  @Override
  public void cannotBeReset() {
    needsReload = true;
  }

  @Override
  public void ensureInitialized(Probe caller, Class<?> type) {
    if (type.getClassLoader() != program.loader()) return;
    Object paused = Hooks.beginUncontrolled();
    int site;
    try {
      site = rewriter.initSiteOf(type);
    } finally {
      Hooks.endUncontrolled(paused);
    }
    if (site >= 0) ensureInitialized(caller, site);
  }

  @Override
  public void ensureInitialized(Probe caller, int site) {
    State[] known = bySite;
    State state = site < known.length ? known[site] : null;
    Strand self = caller == null ? null : ((StrandProbe) caller).strand;
    if (state != null && state.stage == Stage.DONE && hasSeenInitialization(self, state)) return;
    Object paused = Hooks.beginUncontrolled();
    try {
      if (state == null) state = stateFor(site);
      if (!(self == null ? claimIfFresh(state) : claim(self, state, site))) return;
    } finally {
      Hooks.endUncontrolled(paused);
    }
    initialize(caller, self, state);
  }

  private static boolean hasSeenInitialization(Strand self, State state) {
    return self == null || state.initializer == null || self.clock.get(state.initializer.id) >= state.finishedAt;
  }

  /** True if the caller is to run the initialiser. */
  private boolean claim(Strand self, State state, int site) {
    Run run = self.probe.run;
    if (run.trace != null) run.trace.settle();
    Point point = run.points.of(site);
    if (state.stage == Stage.FRESH && run.watches(self)) {
      run.scheduler.offerSwitch(self, point, run.cells.of(state.type, Cell.LIVENESS, self));
    }
    while (state.stage == Stage.RUNNING && state.initializer != null && state.initializer != self) {
      if (run.trace != null) run.trace.addAtCaller(self, Event.Type.BLOCK, point, state.type, state.initializer);
      run.scheduler.block(self, Status.INITIALIZING, state, Strand.NO_DEADLINE);
      run.drain.abortIfChosen(self);
    }
    if (!claimIfFresh(state)) {
      if (state.stage == Stage.DONE && state.initializer != null) self.clock.join(state.finished);
      return false;
    }
    state.initializer = self;
    if (run.isConcurrent && run.trace != null) run.trace.addAtCaller(self, Event.Type.INIT, point, state.type, null);
    return true;
  }

  private synchronized boolean claimIfFresh(State state) {
    if (state.stage == Stage.FAILED) {
      throw new NoClassDefFoundError("Could not initialize class " + state.type.getName());
    }
    if (state.stage != Stage.FRESH) return false;
    state.stage = Stage.RUNNING;
    touched.add(state);
    return true;
  }

  private void initialize(Probe caller, Strand self, State state) {
    Stage outcome = Stage.FAILED;
    int callSite = caller == null ? 0 : caller.callSite;
    try {
      if (state.superSite >= 0) ensureInitialized(caller, state.superSite);
      state.body.invokeExact();
      outcome = Stage.DONE;
    } catch (Error error) {
      throw error;
    } catch (Throwable exception) {
      throw new ExceptionInInitializerError(exception);
    } finally {
      if (self != null) {
        caller.callSite = callSite;
        announce(self, state);
      }
      state.stage = outcome;
    }
  }

  private static void announce(Strand self, State state) {
    Object paused = Hooks.beginUncontrolled();
    state.finishedAt = self.now();
    state.finished = new VectorClock();
    self.release(state.finished);
    Scheduler scheduler = self.probe.run.scheduler;
    for (Strand strand : scheduler.live) if (strand.awaited == state) scheduler.makeRunnable(strand);
    Hooks.endUncontrolled(paused);
  }

  private synchronized State stateFor(int site) {
    if (site < bySite.length && bySite[site] != null) return bySite[site];
    State state = new State();
    try {
      state.type = Class.forName(sites.get(site).owner().replace('/', '.'), false, program.loader());
      state.body = MethodHandles.privateLookupIn(state.type, MethodHandles.lookup()).findStatic(
        state.type,
        StaticReset.INITIALIZER,
        MethodType.methodType(void.class)
      );
    } catch (ReflectiveOperationException cause) {
      throw new LinkageError("A class of the project has lost its static initialiser", cause);
    }
    state.superSite = rewriter.initSiteOf(state.type.getSuperclass());
    State[] grown = site < bySite.length ? bySite : Arrays.copyOf(bySite, site + 4096);
    grown[site] = state;
    bySite = grown;
    return state;
  }
}
