package io.temperedot.internal.regularizer;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;

/** Turns rows of costs into rows of a plan, at fixed column potentials. For one thread. */
public interface RowPlanner {
  /** A plan as a rule that can be sent to executors. */
  interface Rule extends Serializable {
    RowPlanner planner();

    /** Of some pairs, at least those that carry mass. */
    default CostStrip narrowed(CostStrip pairs) {
      return pairs;
    }
  }

  /**
   * Fills {@code masses} with the row's non-zeros, which meet the row's condition.
   *
   * @return the row's potential; NaN if it has no weight or no allowed pair
   */
  double plan(RowCursor costs, Row masses);
}
