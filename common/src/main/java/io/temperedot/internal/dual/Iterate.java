package io.temperedot.internal.dual;

import io.temperedot.internal.problem.Marginal;

/**
 * Column potentials, and what one pass found at them.
 *
 * @param value the dual objective, up to a constant
 * @param noise how much of the value may be rounding
 * @param error the columns' L1 residual over the total mass
 */
public record Iterate(
    double[] potentials, double[] sums, double value, double noise, double error) {

  /** Completes a point from the column sums and the rows' part of the objective. */
  public static Iterate of(Marginal columns, double[] potentials, double[] sums, double rowValue) {
    double value = rowValue;
    double size = Math.abs(rowValue);
    double mass = 0;
    for (int j = 0; j < sums.length; j++) {
      double term = columns.value(j, potentials[j]);
      value += term;
      size += Math.abs(term);
      mass += sums[j];
    }
    double error = columns.error(potentials, sums);
    return new Iterate(potentials, sums, value, 1e-12 * size, error == 0 ? 0 : error / mass);
  }
}
