package dev.interleave.result;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.opentest4j.AssertionFailedError;

class FailuresTest {

  private static Failure of(Throwable thrown) {
    return Failures.of(thrown, "main", name -> false);
  }

  @Test
  void wrappersAreTakenOff() {
    Failure failure = of(new ExecutionException(new RuntimeException(new AssertionFailedError("lost", 2, 1))));
    assertEquals(
      List.of("assertion", "lost", "2", "1"),
      List.of(failure.kind(), failure.message(), failure.expected(), failure.actual())
    );
  }

  @Test
  void aWrapperWithItsOwnWordsIsKeptBesideTheCause() {
    Failure failure = of(new IllegalStateException("a worker failed", new NullPointerException("no account")));
    assertEquals("a worker failed\nCaused by: java.lang.NullPointerException: no account", failure.message());
    assertEquals("exception", failure.kind());
  }

  @Test
  void onlyTheFrameworksTimeoutIsATimeout() {
    assertEquals("exception", of(new TimeoutException()).kind());
    assertEquals("timeout", of(new TimeoutException("waits() timed out after 2 seconds")).kind());
  }

  @Test
  void aCycleOfCausesAndAHugeMessageStayBounded() {
    Exception one = new Exception("x".repeat(1_000_000));
    one.initCause(new Exception("other", one));
    assertTrue(of(one).message().length() < 10_000);
  }

  @Test
  void aStackEndsAtTheProjectAndHidesTheRunner() {
    StackTraceElement[] stack = List.of(
      "java.util.HashMap",
      "dev.interleave.hooks.Hook",
      "shop.Cart$$Lambda/0x01",
      "shop.Cart",
      "org.junit.Runner"
    )
      .stream()
      .map(name -> new StackTraceElement(name, "run", null, -1))
      .toArray(StackTraceElement[]::new);
    List<Frame> frames = Failures.frames(stack, name -> name.startsWith("shop."));
    assertEquals(List.of("java.util.HashMap", "shop.Cart"), frames.stream().map(Frame::className).toList());
  }
}
