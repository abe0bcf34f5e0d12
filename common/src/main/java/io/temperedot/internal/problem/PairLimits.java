package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.strip.Pass;

/**
 * What must be known of all pairs' limits before a network is built.
 *
 * @param largest of those that are finite; 0 if none is
 * @param whole whether all are whole numbers
 * @param gainsFreely whether a pair without a limit has a cost below 0
 */
record PairLimits(double largest, boolean whole, boolean gainsFreely) {
  /** Takes a pass if each pair has its own. */
  static PairLimits of(Problem problem) {
    CostRule rule = problem.constraints().rule();
    PairMax most = rule.most();
    if (!most.varies()) {
      return new PairLimits(most.amount(), most.amount() == Math.rint(most.amount()), false);
    }
    Pass.Adder<double[], CostStrip> lowering =
        (lowest, strip) -> {
          for (RowCursor row = strip.cursor(); row.next(); ) {
            for (int k = 0; k < row.length(); k++) {
              double own = most.of(row, k);
              if (Double.isFinite(own)) {
                lowest[0] = Math.min(lowest[0], -own);
                lowest[1] = Math.min(lowest[1], -(own % 1));
              } else {
                lowest[2] = Math.min(lowest[2], rule.shown(row.costs()[k]));
              }
            }
          }
        };
    double[] lowest =
        problem.shards().isPresent()
            ? problem
                .shards()
                .get()
                .strips()
                .reduce(
                    "limits",
                    Pass.<GivenShard>minima(
                        3, (found, shard) -> lowering.add(found, shard.pairs())))
            : ((Costs.Stored) problem.costs()).strips().reduce("limits", Pass.minima(3, lowering));
    return new PairLimits(Math.max(0, -lowest[0]), lowest[1] >= 0, lowest[2] < 0);
  }
}
