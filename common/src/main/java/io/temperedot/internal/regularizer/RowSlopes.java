package io.temperedot.internal.regularizer;

import io.temperedot.internal.strip.Row;
import org.jspecify.annotations.Nullable;

/** The derivatives of a solved row's masses with respect to f + g. */
public final class RowSlopes {
  private RowSlopes() {}

  /**
   * Replaces the masses of the row that a solver planned last by their slopes, and sums those.
   *
   * @param earlier for a form with kinks, it has planned the same row at the step before
   */
  public static double of(RowSolver solved, Row masses, @Nullable RowSolver earlier) {
    return earlier == null || masses.length == 0
        ? tangents(solved, masses)
        : secants(solved, masses, earlier);
  }

  private static double tangents(RowSolver solved, Row masses) {
    ClosedForm form = solved.form;
    double sum = 0;
    double rate = (2 - form.t) * (2 - form.t) * form.lambda / solved.bracket;
    for (int k = 0; k < masses.length; k++) {
      masses.values[k] *= rate / solved.runOf(solved.shares[k]);
      sum += masses.values[k];
    }
    return sum;
  }

  /**
   * At a kink the tangent misleads: it is 0 just outside the support and steep just inside, so
   * Newton's method hops across the edge for ever. An entry that is no further from the edge than
   * it moved in the last step gets a secant's slope if that is steeper.
   */
  private static double secants(RowSolver solved, Row masses, RowSolver earlier) {
    ClosedForm form = solved.form;
    ReducedRow row = solved.entries;
    Row live = row.live;
    double[] before = earlier.entries.live.values;
    double[] weights = form.marginals.columns().weights();
    double inverse = 1 / solved.bracket;
    double scale = form.kappa * solved.topMass * inverse;
    double linearScale = scale * Math.exp(-row.bestLogWeight);
    double sum = 0;
    masses.length = 0;
    for (int k = 0; k < live.length; k++) {
      double now = 1 - form.kappa * live.values[k] * inverse;
      double then = (earlier.bracket - form.kappa * before[k]) * inverse;
      double slope = now > 0 ? form.power * solved.massOf(now) / solved.runOf(now) : 0;
      double moved = Math.abs(now - then);
      if (Math.abs(now) < moved) {
        slope = Math.max(slope, solved.massOf(now + moved) / (2 * moved));
      }
      if (slope > 0) {
        slope *=
            form.measured == null
                ? linearScale * weights[live.columns[k]]
                : scale * Math.exp(row.logWeights[k] - row.bestLogWeight);
        masses.add(live.columns[k], live.costs[k], slope);
        sum += slope;
      }
    }
    return sum;
  }
}
