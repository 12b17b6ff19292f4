package dev.interleave.instrument;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.MethodNode;

class LoopsTest {

  /** A loop is taken for spinning only where the method's name says so. */
  static final class Examples {

    volatile boolean ready;
    Examples next;

    void spinsOnAFlag() {
      while (!ready) Thread.onSpinWait();
    }

    int spinsAndCountsItsRounds() {
      int rounds = 0;
      while (!ready) rounds++;
      return rounds;
    }

    void givesUp() {
      for (int tries = 0; !ready; tries++) if (tries == 1000) return;
    }

    void walksAList() {
      for (Examples node = this; node != null; node = node.next) Thread.onSpinWait();
    }

    void computes(long value) {
      while (value != 1) value = value % 2 == 0 ? value / 2 : 3 * value + 1;
    }
  }

  @Test
  void tellsSpinningFromLoopsThatEndByThemselves() throws IOException {
    try (InputStream in = Examples.class.getResourceAsStream("LoopsTest$Examples.class")) {
      for (MethodNode method : ClassIndex.parse(in.readAllBytes(), ClassReader.EXPAND_FRAMES).methods) {
        if (method.name.equals("<init>")) continue;
        Site.Kind expected = method.name.startsWith("spins") ? Site.Kind.LOOP : Site.Kind.COUNTED_LOOP;
        assertEquals(Set.of(expected), Set.copyOf(new Loops(method).backJumps.values()), method.name);
      }
    }
  }
}
