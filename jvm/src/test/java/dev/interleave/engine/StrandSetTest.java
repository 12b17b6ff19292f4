package dev.interleave.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class StrandSetTest {

  private static final int THREADS = 200;

  @Test
  void behavesAsASortedSet() {
    StrandSet.Roster roster = new StrandSet.Roster();
    List<Strand> strands = new ArrayList<>();
    for (int id = 0; id < THREADS; id++) strands.add(new Strand(null, id, null));
    strands.forEach(roster::enrol);
    List<StrandSet> sets = List.of(new StrandSet(roster), new StrandSet(roster));
    List<TreeSet<Integer>> models = List.of(new TreeSet<>(), new TreeSet<>());
    Random random = new Random(1);
    for (int step = 0; step < 5_000; step++) {
      int side = random.nextInt(2);
      StrandSet set = sets.get(side);
      TreeSet<Integer> model = models.get(side);
      Strand strand = strands.get(random.nextInt(Math.min(THREADS, step + 1)));
      int action = random.nextInt(100);
      if (action < 70) {
        set.add(strand);
        model.add(strand.id);
      } else if (action < 96) {
        set.remove(strand);
        model.remove(strand.id);
      } else if (action < 98) {
        set.addAll(sets.get(1 - side));
        model.addAll(models.get(1 - side));
      } else {
        set.removeAll(sets.get(1 - side));
        model.removeAll(models.get(1 - side));
      }
      assertAlike(model, set, strand);
    }
  }

  private static void assertAlike(TreeSet<Integer> model, StrandSet set, Strand any) {
    List<Integer> ids = new ArrayList<>();
    for (Strand member : set) {
      assertEquals(member, set.get(ids.size()));
      ids.add(member.id);
    }
    assertEquals(List.copyOf(model), ids);
    assertEquals(model.size(), set.size());
    assertEquals(model.contains(any.id), set.contains(any));
    if (!model.isEmpty()) assertEquals(model.last() > any.id ? model.higher(any.id) : model.first(), set.after(any).id);
  }
}
