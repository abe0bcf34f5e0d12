package io.temperedot.internal.problem;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Strip;
import java.util.Optional;

/**
 * Some points of a side that stays on the workers, neighbours next to each other. There is at least
 * one.
 */
public interface GivenShard extends Strip {
  /** Counts the shards from 0. */
  int number();

  double[] weights();

  /** Present exactly if the problem has bounds on this side. */
  Optional<Constraints.Bounds> bounds();

  /** The points, if the problem's costs are between points. */
  double[][] points();

  /** Otherwise the values of the allowed pairs, with the rows counted from 0. */
  SparseCosts pairs();

  /** The columns that {@link Budgets} name, each by row. */
  default double[][] amounts() {
    return new double[0][];
  }

  /** What the rules on pairs read of each row; empty without such rules. */
  default double[][] traits() {
    return new double[0][];
  }
}
