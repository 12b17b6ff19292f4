package dev.interleave.engine;

/** What a strategy is told. The engine reuses it, and its sets, for the next decision. */
public final class Decision {

  public Strand current;
  /** Where the current thread could go on from; null if it is blocked, spinning or done. */
  public Point point;
  /** How often the current thread has come to this point, this time included. */
  public int arrival;
  /** The point lies inside a call of java.util.concurrent, which mostly takes effect as one step. */
  public boolean isNested;
  /** Never empty. */
  public StrandSet candidates;
  public StrandSet live;
}
