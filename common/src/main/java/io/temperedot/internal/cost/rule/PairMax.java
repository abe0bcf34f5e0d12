package io.temperedot.internal.cost.rule;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.cost.stored.SparseCosts;
import java.io.Serializable;

/**
 * The most that a pair may carry, in the unit of the plan.
 *
 * @param amount for every pair; or where each has its own, the largest that is finite, once that is
 *     known
 * @param extra the edge list's further column with each pair's own, or −1
 */
public record PairMax(double amount, int extra) implements Serializable {
  public static final PairMax NONE = of(Double.POSITIVE_INFINITY);

  public static PairMax of(double amount) {
    return new PairMax(amount, -1);
  }

  public static PairMax inColumn(int extra) {
    return new PairMax(Double.NaN, extra);
  }

  public boolean isSet() {
    return !equals(NONE);
  }

  /** Whether each pair has its own. */
  public boolean varies() {
    return extra >= 0;
  }

  /** That of a row's k-th pair. */
  public double of(RowCursor row, int k) {
    return varies() ? row.extra(extra, k) : amount;
  }

  /** Each pair's own over the {@link #amount}, as the value of its entry. */
  public SparseCosts fractions(CostStrip values) {
    SparseBuilder built = new SparseBuilder(values.firstRow(), values.rows(), values.rows());
    for (RowCursor row = values.cursor(); row.next(); built.endRow()) {
      for (int k = 0; k < row.length(); k++) {
        built.add(row.columns()[k], of(row, k) / amount);
      }
    }
    return built.build();
  }
}
