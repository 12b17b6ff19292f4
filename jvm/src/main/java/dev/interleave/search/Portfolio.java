package dev.interleave.search;

import dev.interleave.engine.Decision;
import dev.interleave.engine.Seeds;
import dev.interleave.engine.Strand;
import dev.interleave.engine.Strategy;
import java.util.List;

/** Gives each run of a search its strategy. No one of them finds every kind of bug soon, so they take turns. */
public final class Portfolio {

  private static final List<String> ROTATION = List.of(
    "uniform",
    "ambush",
    "pos",
    "uniform",
    "pct",
    "uniform",
    "ambush",
    "random"
  );
  /** In the other runs, each call into java.util.concurrent is one step. */
  private static final double CHANCE_OF_NESTED_SWITCHES = 0.25;
  /** Switching at most steps suits short runs. In a long one it is slow, and seldom holds a thread up for long enough. */
  private static final int SHORT_RUN_STEPS = 100;

  private final long seed;
  private final String only;
  private final boolean eager;
  private final Census coarse = new Census();
  private final Census fine = new Census();
  private int coarseSteps;
  private int fineSteps;
  private int runs;

  /** A strategy's name limits the search to it, for benchmarks; null is all. */
  public Portfolio(long seed, String only, boolean eager) {
    if (only != null && !ROTATION.contains(only)) {
      throw new IllegalArgumentException("There is no strategy named " + only);
    }
    this.seed = seed;
    this.only = only;
    this.eager = eager;
  }

  public Strategy next() {
    coarseSteps = Math.max(coarse.endRun(), coarseSteps - coarseSteps / 8);
    fineSteps = Math.max(fine.endRun(), fineSteps - fineSteps / 8);
    Dice dice = new Dice(Seeds.mix(seed) + runs);
    boolean isFine = dice.chance(CHANCE_OF_NESTED_SWITCHES);
    int steps = isFine ? fineSteps : coarseSteps;
    String name = only != null ? only : ROTATION.get(runs % ROTATION.size());
    runs++;
    Strategy chosen = create(name, dice, isFine ? fine : coarse, steps);
    return new Counting(dice, eager ? new EagerWaking(dice, chosen, steps) : chosen, isFine);
  }

  private Strategy create(String name, Dice dice, Census census, int steps) {
    double shortness = Math.min(1, (double) SHORT_RUN_STEPS / (steps + 1));
    boolean switchesOften = name.equals("uniform") || name.equals("pos");
    return switch (switchesOften && only == null && !dice.chance(shortness) ? "ambush" : name) {
      case "uniform" -> new UniformWalk(dice, census);
      case "pos" -> new PartialOrderSampling(dice);
      case "pct" -> new Pct(dice, 1 + dice.below(4), steps);
      case "ambush" -> new Ambush(dice, census, 1 + dice.below(dice.chance(0.5) ? 2 : 5));
      default -> new RandomWalk(dice, Math.pow(0.5, dice.below(4)) * (dice.chance(shortness) ? 1 : shortness));
    };
  }

  /** Keeps the censuses, and hides nested points from a strategy that is not to see them. */
  private final class Counting extends Randomized {

    private final Strategy inner;
    private final boolean isFine;

    Counting(Dice dice, Strategy inner, boolean isFine) {
      super(dice);
      this.inner = inner;
      this.isFine = isFine;
    }

    @Override
    public Strand pick(Decision decision) {
      if (decision.point == null) return inner.pick(decision);
      fine.count(decision);
      if (!decision.isNested) coarse.count(decision);
      // A point at which nobody else could run is no step.
      if (decision.candidates.size() == 1 && !eager) return decision.current;
      return isFine || !decision.isNested ? inner.pick(decision) : decision.current;
    }

    @Override
    public boolean wakesSpuriously() {
      return inner.wakesSpuriously();
    }
  }
}
