package dev.interleave.explore;

import dev.interleave.engine.Carriers;
import dev.interleave.engine.ClassStates;
import dev.interleave.engine.JdkState;
import dev.interleave.engine.Run;
import dev.interleave.hooks.Probe;
import dev.interleave.instrument.JdkPatch;
import dev.interleave.instrument.ProgramRewriter;
import dev.interleave.instrument.SiteTable;
import dev.interleave.loading.Program;
import dev.interleave.trace.Operands;
import java.util.Arrays;
import java.util.List;

/** What all the tests in one JVM share. */
final class Stage {

  final Program program;
  final SiteTable sites = JdkPatch.sitesOfThisJvm();
  final ProgramRewriter rewriter;
  final ClassStates classes;
  final Operands operands;
  final JdkState jdk = new JdkState();
  final Carriers carriers = new Carriers();

  volatile boolean isSpoiled;
  /** Whether a test has run since the libraries were loaded. */
  boolean isUsed;

  private final List<Thread> originalThreads = liveThreads();

  Stage(Program program) {
    this.program = program;
    rewriter = new ProgramRewriter(program, sites);
    classes = new ClassStates(program, rewriter, sites);
    operands = new Operands(program);
    program.rewriteWith(rewriter);
    Probe.install(classes);
  }

  /** A thread of the program's that was started outside any run, or null. The JDK's own are in other groups. */
  Thread foreignThread() {
    for (Thread thread : liveThreads()) {
      boolean isOurs =
        thread == Thread.currentThread() || Run.isControlled(thread) || thread.getName().startsWith("interleave-");
      if (!isOurs && !originalThreads.contains(thread)) return thread;
    }
    return null;
  }

  private static List<Thread> liveThreads() {
    Thread[] threads = new Thread[Thread.activeCount() * 2 + 8];
    return Arrays.asList(threads).subList(0, Thread.enumerate(threads));
  }
}
