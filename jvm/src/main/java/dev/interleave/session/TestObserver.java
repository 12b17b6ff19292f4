package dev.interleave.session;

import dev.interleave.api.RunObserver;
import dev.interleave.frameworks.TestSubject;
import dev.interleave.protocol.Channel;
import dev.interleave.protocol.Event;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Keeps one test's output, and tells the client of its progress, which is also the sign that the JVM is alive. */
final class TestObserver implements RunObserver {

  private static final long REPORT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Channel channel;
  private final OutputBuffer buffer;
  private final TestSubject subject;
  private final AtomicBoolean isCancelled;
  private long lastReport = System.nanoTime();
  private int runs;
  private volatile String output;

  TestObserver(Channel channel, OutputBuffer buffer, TestSubject subject, AtomicBoolean isCancelled) {
    this.channel = channel;
    this.buffer = buffer;
    this.subject = subject;
    this.isCancelled = isCancelled;
  }

  @Override
  public void runStarting() {
    buffer.clear();
    if (System.nanoTime() - lastReport >= REPORT_NANOS) report();
  }

  @Override
  public void keepOutput() {
    output = buffer.text();
  }

  @Override
  public void searched(int count) {
    runs = count;
    if (count == 1) report();
  }

  @Override
  public boolean isCancelled() {
    return isCancelled.get();
  }

  String output() {
    return output;
  }

  private void report() {
    lastReport = System.nanoTime();
    channel.send(new Event.Progress(runs, subject.presence() == TestSubject.Presence.FOUND));
  }
}
