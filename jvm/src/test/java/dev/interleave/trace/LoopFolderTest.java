package dev.interleave.trace;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LoopFolderTest {

  @Test
  void unfoldingGivesBackTheSameLines() {
    Random random = new Random(1);
    int saved = 0;
    for (int round = 0; round < 300; round++) {
      List<Draft> steps = new ArrayList<>();
      for (int loop = random.nextInt(5); loop > 0; loop--) {
        int[] body = random.ints(1 + random.nextInt(4), 1, 4).toArray();
        for (int i = random.nextInt(80); i > 0; i--) steps.add(readAt(body[i % body.length]));
      }
      List<Draft> folded = LoopFolder.fold(steps);
      assertEquals(
        steps
          .stream()
          .map(step -> step.line)
          .toList(),
        unfoldedLines(folded)
      );
      saved += steps.size() - folded.size();
    }
    assertTrue(saved > 0);
  }

  @Test
  void keepsTheStepBeforeAPreemption() {
    List<Draft> steps = new ArrayList<>();
    for (int i = 0; i < 1000; i++) steps.add(readAt(1));
    steps.get(500).preempted = true;
    List<Draft> folded = LoopFolder.fold(steps);
    assertTrue(folded.contains(steps.get(500)));
    assertEquals(11, folded.size());
  }

  private static Draft readAt(int line) {
    Draft step = new Draft("main", "read", "count");
    step.line = line;
    return step;
  }

  private static List<Integer> unfoldedLines(List<Draft> folded) {
    List<Integer> lines = new ArrayList<>();
    for (Draft step : folded) {
      if (!step.op.equals("loop")) {
        lines.add(step.line);
        continue;
      }
      int length = Integer.parseInt(step.value);
      for (int i = 0; i < length * step.repeats; i++) lines.add(lines.get(lines.size() - length));
    }
    return lines;
  }
}
