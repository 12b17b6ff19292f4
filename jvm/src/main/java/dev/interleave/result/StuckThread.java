package dev.interleave.result;

import java.util.List;

public record StuckThread(
  String thread,
  String state,
  String waitsFor,
  String heldBy,
  List<String> holds,
  List<Frame> stack
) {}
