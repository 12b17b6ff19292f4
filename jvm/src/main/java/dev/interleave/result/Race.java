package dev.interleave.result;

public record Race(String target, Access first, Access second) {
  public record Access(
    String thread,
    String op,
    String className,
    String method,
    String file,
    Integer line,
    String via
  ) {}
}
