package io.temperedot.benchmarks.paper;

import java.util.Arrays;

/**
 * The paper's Algorithm 1 under its own stopping rule. The product accelerates the scaling and
 * stops on the marginal error, so its counts are not the paper's.
 *
 * @param stopped whether the rule was met before the limit on iterations
 */
record PlainScaling(int iterations, boolean stopped, double[][] plan) {
  private static final double LARGEST_CHANGE = 1e-10;
  private static final int MOST_ITERATIONS = 20_000;

  static PlainScaling of(double[][] kernel, double[] r, double[] c) {
    double[] mu = new double[r.length];
    double[] xi = new double[c.length];
    Arrays.fill(xi, 1);
    int iterations = 0;
    double change = Double.POSITIVE_INFINITY;
    while (change >= LARGEST_CHANGE && iterations < MOST_ITERATIONS) {
      double[] sums = new double[c.length];
      for (int i = 0; i < r.length; i++) {
        double sum = 0;
        for (int j = 0; j < c.length; j++) {
          sum += kernel[i][j] * xi[j];
        }
        mu[i] = r[i] / sum;
        for (int j = 0; j < c.length; j++) {
          sums[j] += kernel[i][j] * mu[i];
        }
      }
      change = 0;
      for (int j = 0; j < c.length; j++) {
        change = Math.max(change, Math.abs(c[j] / sums[j] - xi[j]));
        xi[j] = c[j] / sums[j];
      }
      iterations++;
    }
    double[][] plan = new double[r.length][c.length];
    for (int i = 0; i < r.length; i++) {
      for (int j = 0; j < c.length; j++) {
        plan[i][j] = mu[i] * kernel[i][j] * xi[j];
      }
    }
    return new PlainScaling(iterations, change < LARGEST_CHANGE, plan);
  }

  /** The L1 error of the rows' sums. The last step has put the columns right. */
  double error(double[] r) {
    double error = 0;
    for (int i = 0; i < r.length; i++) {
      error += Math.abs(Arrays.stream(plan[i]).sum() - r[i]);
    }
    return error;
  }

  /** κ = tanh(δ/4), where δ is the projective diameter of a positive matrix. */
  static double contraction(double[][] kernel) {
    double[][] logs =
        Arrays.stream(kernel)
            .map(row -> Arrays.stream(row).map(Math::log).toArray())
            .toArray(double[][]::new);
    double diameter = 0;
    for (int i = 0; i < logs.length; i++) {
      for (int other = 0; other < i; other++) {
        double most = Double.NEGATIVE_INFINITY;
        double least = Double.POSITIVE_INFINITY;
        for (int j = 0; j < logs[i].length; j++) {
          most = Math.max(most, logs[i][j] - logs[other][j]);
          least = Math.min(least, logs[i][j] - logs[other][j]);
        }
        diameter = Math.max(diameter, most - least);
      }
    }
    return Math.tanh(diameter / 4);
  }
}
