package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/** How finely the simplex's solvers tell costs apart, in shares of a typical link's cost. */
public final class Precision {
  /** A reduced cost within this share counts as 0. */
  public static final double TOLERANCE = 1e-11;

  /** Potentials that are rounded by more than this share are blurred. */
  public static final double BLURRED = 1e-6;

  /** The cost and its bound must agree to this share of the cost. */
  public static final double PROOF = 1e-9;

  /** A tempered plan's lower bound is within this share of the optimum. */
  public static final double TIGHT = 0.01;

  private Precision() {}

  /**
   * The smaller of the links' median and mean size of cost, since either may be huge.
   *
   * @param median NaN if it is unknown
   */
  public static double typicalCost(double median, double mean) {
    return median < mean ? median : mean;
  }

  /** The median size of at most about so many evenly spaced costs; NaN if all those are 0. */
  public static double medianSize(double[] costs, int sampled) {
    int stride = costs.length / sampled | 1;
    return Vectors.positiveMedian(
        Vectors.of(costs.length / stride, k -> Math.abs(costs[k * stride])));
  }

  /** The largest size of a finite potential. */
  public static double largest(double[] potentials) {
    return Arrays.stream(potentials).filter(Double::isFinite).map(Math::abs).max().orElse(0);
  }

  /** How much rounding may change a reduced cost, under potentials up to this size. */
  public static double blur(double largest) {
    return 4 * Math.ulp(largest);
  }
}
