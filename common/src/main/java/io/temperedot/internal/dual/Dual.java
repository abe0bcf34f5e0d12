package io.temperedot.internal.dual;

import io.temperedot.internal.problem.Marginal;

/** A concave function of the column potentials, whose gradient is demand less column sums. */
public interface Dual {
  /** Solves the rows at these column potentials. The array must not change afterwards. */
  Iterate at(double[] potentials);

  /**
   * The derivative of the column sums at the last point evaluated. The caller closes it.
   *
   * @param earlier the point before, or the same one at the start
   */
  Curvature curvature(Iterate point, Iterate earlier);

  /** The columns' condition. */
  Marginal columns();
}
