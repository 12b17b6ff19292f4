package dev.interleave.api;

/** Something about the classpath, the JDK or the request that the user has to mend. */
public final class SetupProblem extends RuntimeException {

  private static final long serialVersionUID = 1;

  private final String remedy;

  public SetupProblem(String message, String remedy) {
    super(message);
    this.remedy = remedy;
  }

  public String remedy() {
    return remedy;
  }
}
