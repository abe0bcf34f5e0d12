package io.temperedot.internal.regularizer;

import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The (2−t)-th power K of the paper's seed, as logarithms. With s = 1/(2−t) and R = r cᵀ:
 *
 * <pre>
 * expected   K     = [1 − (t−1)(2−t) λ M]₊ ^ ((2−t)/(t−1))
 * measured   K / R = [1 − (1−t) λ M R^(s−1)]₊ ^ ((2−t)/(1−t))
 * </pre>
 *
 * <p>Both read [1 − slope × λ × score]₊ ^ power, and tend to exp(−λM) at t = 1. Row and column
 * scaling absorbs the factor R, so it is left out.
 */
public final class Seed implements Serializable {
  /** Beyond this power, log(1 + z) would lose the digits that log1p keeps. */
  static final double STEEP_POWER = 1000;

  private static final long serialVersionUID = 1;

  private final double lambda;
  private final double slope;
  private final double power;
  private final double weightPower;
  private final Marginals marginals;

  /** c^(s−1) or 1; NaN for a column without weight. */
  private final double[] columnScores;

  /** The seed for weights that are scaled to total 1. */
  public Seed(Settings.Objective objective, double t, double lambda, Marginals marginals) {
    boolean expected = objective == Settings.Objective.EXPECTED;
    this.lambda = lambda;
    slope = expected ? (t - 1) * (2 - t) : 1 - t;
    power = (2 - t) / (expected ? t - 1 : 1 - t);
    weightPower = expected ? 0 : (t - 1) / (2 - t);
    this.marginals = marginals;
    columnScores =
        Arrays.stream(marginals.columns().weights())
            .map(weight -> weight > 0 ? Math.pow(weight, weightPower) : Double.NaN)
            .toArray();
  }

  /** Whether K is exp(−λM), which has no zeros. */
  public boolean isEntropic() {
    return slope == 0;
  }

  /** The λ at which the pairs with this score or more are zeros. */
  public double lambdaCuttingAt(double score) {
    return 1 / (slope * score);
  }

  /** The scores of a row's allowed pairs. They do not depend on λ. */
  public void scores(RowCursor costs, Row into) {
    select(costs, 1, Double.POSITIVE_INFINITY, into);
  }

  /** The logarithms of a row's non-zeros. */
  public void logs(RowCursor costs, Row into) {
    if (slope == 0) {
      select(costs, -lambda, Double.POSITIVE_INFINITY, into);
      return;
    }
    select(costs, slope * lambda, 1, into);
    double[] values = into.values;
    if (Math.abs(power) > STEEP_POWER) {
      for (int k = 0; k < into.length; k++) {
        values[k] = power * Math.log1p(-values[k]);
      }
      return;
    }
    for (int k = 0; k < into.length; k++) {
      values[k] = 1 - values[k];
    }
    Kernels.chosen().log(values, into.length);
    for (int k = 0; k < into.length; k++) {
      values[k] *= power;
    }
  }

  /** Keeps the allowed pairs whose scaled score is below the limit. */
  private void select(RowCursor costs, double scale, double limit, Row into) {
    into.reset(costs.length());
    double weight = marginals.rows().weights()[costs.row()];
    if (weight == 0) {
      return;
    }
    double rowScale = scale * Math.pow(weight, weightPower);
    if (costs.length() == columnScores.length && selectAll(costs, rowScale, limit, into)) {
      return;
    }
    int[] columns = costs.columns();
    double[] values = costs.costs();
    for (int k = 0; k < costs.length(); k++) {
      double scaled = rowScale * columnScores[columns[k]] * values[k];
      if (scaled < limit && values[k] < Double.POSITIVE_INFINITY) {
        if (values[k] < 0 && slope != 0) {
          throw new NegativeCost(costs.row(), columns[k], values[k]);
        }
        into.add(columns[k], values[k], scaled);
      }
    }
  }

  /** The same without branches, if a row has every column and keeps them all. */
  private boolean selectAll(RowCursor costs, double rowScale, double limit, Row into) {
    int length = costs.length();
    double[] values = costs.costs();
    double[] scaled = into.values;
    double[] scores = columnScores;
    for (int j = 0; j < length; j++) {
      scaled[j] = rowScale * scores[j] * values[j];
    }
    Kernels kernels = Kernels.chosen();
    // Under a negative scale, an infinite cost shows among the scaled ones.
    if (slope == 0 && rowScale < 0
        ? !(kernels.min(scaled, length) > Double.NEGATIVE_INFINITY)
        : !(kernels.max(scaled, length) < limit)
            || kernels.max(values, length) == Double.POSITIVE_INFINITY
            || (slope != 0 && kernels.min(values, length) < 0)) {
      return false;
    }
    System.arraycopy(costs.columns(), 0, into.columns, 0, length);
    System.arraycopy(values, 0, into.costs, 0, length);
    into.length = length;
    return true;
  }
}
