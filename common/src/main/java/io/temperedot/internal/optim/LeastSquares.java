package io.temperedot.internal.optim;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/** Small least-squares problems, by their normal equations. */
public final class LeastSquares {
  private static final double RIDGE = 1e-10;

  private LeastSquares() {}

  /**
   * The coefficients, given the features' products with each other and with the target. A little
   * ridge makes the system positive definite, so elimination needs no pivoting.
   */
  public static double[] solve(double[][] gram, double[] products) {
    int size = products.length;
    double[][] system = new double[size][];
    double[] amounts = products.clone();
    for (int k = 0; k < size; k++) {
      system[k] = Arrays.copyOf(gram[k], size);
      system[k][k] = system[k][k] * (1 + RIDGE) + Double.MIN_NORMAL;
    }
    for (int pivot = 0; pivot < size; pivot++) {
      for (int k = 0; k < size; k++) {
        double factor = k == pivot ? 0 : system[k][pivot] / system[pivot][pivot];
        for (int column = pivot; column < size; column++) {
          system[k][column] -= factor * system[pivot][column];
        }
        amounts[k] -= factor * amounts[pivot];
      }
    }
    return Vectors.of(size, k -> amounts[k] / system[k][k]);
  }
}
