package dev.interleave.trace;

import dev.interleave.engine.Event;
import dev.interleave.instrument.Site;
import dev.interleave.instrument.StaticReset;
import dev.interleave.result.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A step that is still being put together. */
final class Draft {

  final String thread;
  final String op;
  final String target;
  final List<Draft> inner = new ArrayList<>(0);
  /** Those that this step stands for. */
  final List<Event> events = new ArrayList<>(1);

  String object;
  String value;
  String className;
  String method;
  String file;
  int line;
  boolean preempted;
  Integer racesWith;
  int repeats = 1;

  Draft(String thread, String op, String target) {
    this.thread = thread;
    this.op = op;
    this.target = target;
  }

  static String methodOf(Site site) {
    return site.method().name().equals(StaticReset.INITIALIZER) ? "<clinit>" : site.method().name();
  }

  Draft at(Site site) {
    className = site.method().className().replace('/', '.');
    method = methodOf(site);
    file = site.method().file();
    line = site.line();
    return this;
  }

  Draft at(StackTraceElement frame) {
    className = frame.getClassName();
    method = frame.getMethodName().equals(StaticReset.INITIALIZER) ? "<clinit>" : frame.getMethodName();
    file = frame.getFileName();
    line = frame.getLineNumber();
    return this;
  }

  boolean isRepeatedBy(Draft next) {
    return (
      !preempted &&
      thread.equals(next.thread) &&
      op.equals(next.op) &&
      target.equals(next.target) &&
      line == next.line &&
      Objects.equals(object, next.object) &&
      Objects.equals(value, next.value) &&
      inner.size() == next.inner.size()
    );
  }

  Step finish() {
    return new Step(
      thread,
      op,
      target,
      object,
      value,
      className,
      method,
      file == null || file.isEmpty() ? null : file,
      line > 0 ? line : null,
      preempted ? true : null,
      racesWith,
      repeats > 1 ? repeats : null,
      inner.isEmpty() ? null : inner.stream().map(Draft::finish).toList()
    );
  }
}
