package dev.interleave.frameworks;

public enum Framework {
  JUPITER,
  JUNIT4,
  TESTNG,
  MAIN,
}
