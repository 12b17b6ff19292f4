package dev.interleave.result;

import java.util.List;

public record Step(
  String thread,
  String op,
  String target,
  String object,
  String value,
  String className,
  String method,
  String file,
  Integer line,
  Boolean preempted,
  Integer racesWith,
  Integer repeats,
  List<Step> inner
) {}
