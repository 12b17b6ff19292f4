package dev.interleave.loading;

/** Whose code a class is. */
public enum Origin {
  PROJECT,
  LIBRARY,
  /** Test and mocking frameworks, which are loaded once and keep their state from run to run. */
  FRAMEWORK,
  JDK,
}
