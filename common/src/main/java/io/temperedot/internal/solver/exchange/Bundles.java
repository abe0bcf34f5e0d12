package io.temperedot.internal.solver.exchange;

import java.io.Serializable;

/**
 * Moves of many rows as few arcs. A move takes some of one row's mass from one node to another, and
 * a bundle is a run of moves between the same two nodes at nearly the same cost.
 *
 * @param starts where each bundle starts among the moves, which are in order of rising cost
 * @param rows by move
 * @param amounts the most that each move can take
 * @param pairCosts the cost of the pair that each move fills
 */
record Bundles(Arcs arcs, int[] starts, int[] rows, long[] amounts, double[] pairCosts)
    implements Serializable {

  /** What the driver sees of each bundle: its ends, its mean cost for a unit and its capacity. */
  record Arcs(int[] tails, int[] heads, double[] costs, long[] capacities) implements Serializable {
    int size() {
      return tails.length;
    }
  }

  long bytes() {
    return 28L * arcs.size() + 20L * rows.length;
  }
}
