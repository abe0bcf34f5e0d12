package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.strip.Vectors;
import java.util.function.UnaryOperator;

/**
 * A set against itself has an optimum with f = g. Averaging the two converges at a rate that does
 * not depend on the size or on λ (Knight, Ruiz and Uçar, 2014; Feydy and others, 2019).
 */
public final class Symmetry {
  /** Averaging ends when a pass leaves more than this share of the difference. */
  private static final double SLOW = 0.9;

  private Symmetry() {}

  /**
   * Column potentials at which the rows' are nearly the same.
   *
   * @param rows solves the rows at some column potentials
   * @param share how much of the first difference may be left
   */
  public static double[] settle(
      UnaryOperator<double[]> rows, Marginal columns, double[] from, double share) {
    double[] weights = columns.weights();
    double[] potentials = from;
    double goal = Double.NaN;
    double earlier = Double.POSITIVE_INFINITY;
    while (true) {
      double[] g = potentials;
      double[] f = rows.apply(g);
      double apart = Vectors.sum(g.length, k -> weights[k] * Math.abs(f[k] - g[k]));
      goal = Double.isNaN(goal) ? share * apart : goal;
      if (!(apart > goal && apart < SLOW * earlier)) {
        return g;
      }
      earlier = apart;
      potentials = Vectors.of(g.length, k -> (f[k] + g[k]) / 2);
    }
  }
}
