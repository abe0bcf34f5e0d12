package io.temperedot.internal.solver.tempered;

import java.util.Arrays;
import java.util.Optional;

/**
 * The last two solutions on a way through values of λ. While the support stays a tree the
 * potentials are linear in 1/λ, and otherwise nearly so, which predicts the next solution.
 */
final class Extrapolation {
  private double earlierLambda = Double.NaN;
  private double lastLambda = Double.NaN;
  private double[] earlier = {};
  private double[] last = {};

  void add(double lambda, double[] potentials) {
    if (lambda != lastLambda) {
      earlierLambda = lastLambda;
      earlier = last;
    }
    lastLambda = lambda;
    last = potentials;
  }

  /** Empty without two solutions, or far outside them. */
  Optional<double[]> predict(double lambda) {
    double share = (1 / lambda - 1 / lastLambda) / (1 / lastLambda - 1 / earlierLambda);
    if (!(Math.abs(share) <= 2) || share == 0) {
      return Optional.empty();
    }
    double[] predicted = new double[last.length];
    Arrays.setAll(predicted, j -> last[j] + share * (last[j] - earlier[j]));
    return Optional.of(predicted);
  }
}
