package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.solver.vertex.FlowUnits;
import java.io.Serializable;

/**
 * What all shards are told in one round of the {@link Exchange}.
 *
 * @param potentials by node, with −∞ for a column without weight
 * @param rise no potential has risen more since the last round. At +∞ all rows search
 * @param careful whether a move whose gain is lost in the rounding of the potentials is in doubt
 * @param pairLimit in units, and then as a share of the source total
 * @param inside by node, a set that mass must leave; empty if there is none
 * @param outside prices only the columns outside that set
 * @param bundlesPerRow how many bundles may go to the driver, for each row of a shard
 * @param openPerRow how many open rows, likewise
 * @param patience 1 at first. It multiplies what is kept open, which rules out going round
 */
record RoundTerms(
    int round,
    double[] potentials,
    double rise,
    Pricer pricer,
    double tolerance,
    boolean careful,
    FlowUnits units,
    long pairLimit,
    double pairShare,
    boolean[] inside,
    Pricer outside,
    double bundlesPerRow,
    double openPerRow,
    int patience)
    implements Serializable {
  /** How many units each pair of a shard may carry. */
  interface Limits {
    long of(int row, int column);
  }

  Limits limits(Shard shard) {
    return shard
        .costs()
        .limits()
        .<Limits>map(own -> (i, j) -> units.ofPair(own.valueAt(i, j) * pairShare))
        .orElse((i, j) -> pairLimit);
  }

  int quotaNode() {
    return potentials.length - 2;
  }

  boolean crosses(int tail, int head) {
    return inside.length > 0 && inside[tail] && !inside[head];
  }
}
