package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Strips;

/** The costs of a whole problem, as a reader hands them over. */
public sealed interface Costs {
  /**
   * A stored matrix. The strips cover all rows in order, and none is without rows.
   *
   * @param transposed whether the rows are the targets. The longer side should be the rows, since
   *     every pass broadcasts a vector over the columns
   * @param entries at most how many costs the strips hold
   */
  record Stored(Strips<CostStrip> strips, boolean transposed, long entries) implements Costs {
    /** A matrix that may hold a cost for every pair. */
    public Stored(Strips<CostStrip> strips, boolean transposed) {
      this(strips, transposed, Long.MAX_VALUE);
    }
  }

  /** Finite coordinates, one array for each point, all of one length. */
  record Points(double[][] sources, double[][] targets, Metric metric) implements Costs {}
}
