package io.temperedot.internal.report;

import io.temperedot.internal.strip.Vectors;
import java.util.Random;

/**
 * The first two principal components of some rows, by orthogonal iteration (Golub and Van Loan,
 * section 8.2.4). It stops when its work is spent, as a picture needs few digits, and a direction
 * converges slowly only where another spreads the rows nearly as much.
 *
 * @param directions two orthogonal unit vectors; the second is 0 if the rows lie on a line
 * @param shares of the whole variance, along each
 */
record PrincipalAxes(double[][] directions, double[] shares) {
  private static final long MULTIPLICATIONS = 5_000_000;
  private static final int MOST_ROUNDS = 60;

  /** What is left of a vector below this share of the variance is rounding. */
  private static final double NOTHING = 1e-12;

  /** Of rows whose mean is 0. */
  static PrincipalAxes of(double[][] rows) {
    int dimensions = rows[0].length;
    double variance = Vectors.sum(rows.length, i -> dot(rows[i], rows[i]));
    Random start = new Random(0);
    double[][] directions = {
      Vectors.of(dimensions, axis -> start.nextGaussian()),
      Vectors.of(dimensions, axis -> start.nextGaussian())
    };
    long rounds =
        Math.max(4, Math.min(MOST_ROUNDS, MULTIPLICATIONS / rows.length / dimensions / 4));
    for (int round = 0; round < rounds; round++) {
      double[] first = unit(stretched(rows, directions[0]), 0);
      double[] second = stretched(rows, directions[1]);
      addMultiple(second, -dot(first, second), first);
      directions = new double[][] {first, unit(second, NOTHING * variance)};
    }
    double[][] found = directions;
    return new PrincipalAxes(
        found, Vectors.of(2, k -> dot(found[k], stretched(rows, found[k])) / variance));
  }

  static double dot(double[] left, double[] right) {
    double sum = 0;
    for (int axis = 0; axis < left.length; axis++) {
      sum += left[axis] * right[axis];
    }
    return sum;
  }

  /** The rows' scatter matrix times a vector. */
  private static double[] stretched(double[][] rows, double[] vector) {
    double[] product = new double[vector.length];
    for (double[] row : rows) {
      addMultiple(product, dot(row, vector), row);
    }
    return product;
  }

  private static void addMultiple(double[] sum, double factor, double[] vector) {
    for (int axis = 0; axis < sum.length; axis++) {
      sum[axis] += factor * vector[axis];
    }
  }

  private static double[] unit(double[] vector, double negligible) {
    double length = Math.sqrt(dot(vector, vector));
    return Vectors.of(vector.length, axis -> length > negligible ? vector[axis] / length : 0);
  }
}
