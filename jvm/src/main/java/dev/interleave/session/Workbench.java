package dev.interleave.session;

import dev.interleave.api.SetupProblem;
import dev.interleave.explore.Explorer;
import dev.interleave.frameworks.Discovery;
import dev.interleave.frameworks.Selector;
import dev.interleave.frameworks.Subjects;
import dev.interleave.frameworks.TestCase;
import dev.interleave.frameworks.TestMethods;
import dev.interleave.frameworks.TestSubject;
import dev.interleave.loading.Program;
import dev.interleave.protocol.Channel;
import dev.interleave.protocol.Command;
import dev.interleave.protocol.Event;
import dev.interleave.result.Outcome;
import dev.interleave.stress.Noise;
import dev.interleave.stress.NoiseRewriter;
import dev.interleave.stress.StressRunner;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** One classpath, ready to have its tests found and run. */
final class Workbench {

  private final Channel channel;
  private final OutputBuffer output;
  private final AtomicBoolean isCancelled;
  private final Program program;
  private final Explorer explorer;
  private final Discovery discovery;
  private final Subjects subjects;
  private final Map<String, TestCase> testsById = new HashMap<>();

  Workbench(Command.Open open, Channel channel, OutputBuffer output, AtomicBoolean isCancelled) {
    this.channel = channel;
    this.output = output;
    this.isCancelled = isCancelled;
    program = new Program(paths(open.classpath()), paths(open.projectPaths()));
    for (String className : open.testClasses()) program.addProjectOf(className.replace('.', '/'));
    program.install();
    if (open.noise()) {
      program.share(Noise.class);
      program.rewriteWith(new NoiseRewriter());
    }
    explorer = open.explore() ? new Explorer(program) : null;
    discovery = new Discovery(program);
    subjects = new Subjects(program);
  }

  Event discover(List<Selector> selectors) {
    List<Event.Test> tests = new ArrayList<>();
    for (int i = 0; i < selectors.size(); i++) list(discovery.find(selectors.get(i)), i, tests);
    boolean hasNoTest = tests.isEmpty();
    for (int i = 0; hasNoTest && i < selectors.size(); i++) {
      if (selectors.get(i).orMain()) list(discovery.findMain(selectors.get(i)), i, tests);
    }
    return new Event.Tests(tests);
  }

  Event explore(Command.Explore command) {
    TestSubject subject = subjectOf(command.target());
    TestObserver observer = new TestObserver(channel, output, subject, isCancelled);
    return explored(explorer.explore(subject, command.options(), observer), subject, observer);
  }

  Event replay(Command.Replay command) {
    TestSubject subject = subjectOf(command.target());
    TestObserver observer = new TestObserver(channel, output, subject, isCancelled);
    return explored(explorer.replay(subject, command.schedule(), command.options(), observer), subject, observer);
  }

  Event stress(Command.Stress command) {
    // As in explore mode, a test's result does not depend on which tests ran before it.
    program.reload();
    TestSubject subject = subjectOf(command.target());
    TestObserver observer = new TestObserver(channel, output, subject, isCancelled);
    StressRunner.Report report = new StressRunner(program, subject, command.options(), observer).run();
    return new Event.Ended(
      report.outcome(),
      report.stress(),
      report.sweep(),
      subject.displayName(),
      observer.output(),
      subject.presence(),
      report.isSpoiled()
    );
  }

  private Event explored(Outcome outcome, TestSubject subject, TestObserver observer) {
    return new Event.Ended(
      outcome,
      null,
      null,
      subject.displayName(),
      observer.output(),
      subject.presence(),
      explorer.isSpoiled()
    );
  }

  private void list(List<TestCase> found, int selector, List<Event.Test> tests) {
    for (TestCase test : found) {
      testsById.put(test.id(), test);
      tests.add(new Event.Test(test.id(), test.levels(), TestMethods.isRepeated(test.method()), selector));
    }
  }

  /** A JVM that replaces a lost one is asked for tests that it has not discovered. */
  private TestSubject subjectOf(Command.Target target) {
    String id = target.id();
    int hash = id.indexOf('#');
    if (!testsById.containsKey(id)) {
      discover(List.of(new Selector(id.substring(0, hash), id.substring(hash + 1), false)));
    }
    TestCase test = testsById.get(id);
    if (test == null) {
      throw new SetupProblem("The test " + id + " is gone from its class file.", "Run again when the build has ended.");
    }
    Thread.currentThread().setContextClassLoader(program.loader());
    return subjects.of(test, target.invocation());
  }

  private static List<Path> paths(List<String> names) {
    List<Path> paths = new ArrayList<>();
    try {
      for (String name : names) paths.add(Path.of(name));
    } catch (InvalidPathException e) {
      throw new SetupProblem(
        "Java cannot use the path " + e.getInput() + ": " + e.getReason() + ".",
        "If the path has accents, run in a UTF-8 locale, such as LC_ALL=C.UTF-8."
      );
    }
    return paths;
  }
}
