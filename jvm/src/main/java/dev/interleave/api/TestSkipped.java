package dev.interleave.api;

/** Thrown by a {@link Subject} that is disabled or whose assumption does not hold. */
public final class TestSkipped extends Exception {

  private static final long serialVersionUID = 1;

  public TestSkipped(String reason) {
    super(reason, null, false, false);
  }
}
