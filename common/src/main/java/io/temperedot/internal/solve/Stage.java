package io.temperedot.internal.solve;

/** A family of plans on fixed pairs, one for each λ. */
interface Stage {
  /**
   * Iterates from the given column potentials towards the tolerance, and returns the last point.
   *
   * @throws Obstacle if these pairs hold no plan
   */
  Fit solve(double lambda, double[] from, double tolerance);
}
