package dev.interleave.result;

import java.util.List;

public record StressResult(int failures, List<Group> groups, List<Bar> histogram, boolean noise, boolean freshStatics) {
  public record Group(int count, int firstRun, Failure failure) {}

  public record Bar(double fromMillis, double toMillis, int runs) {}
}
