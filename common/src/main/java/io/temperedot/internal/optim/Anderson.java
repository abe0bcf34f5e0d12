package io.temperedot.internal.optim;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/**
 * Anderson mixing (Anderson, 1965; Walker and Ni, 2011): from the last few plain steps of a
 * fixed-point iteration, the combination whose linearised residual is least.
 */
public final class Anderson {
  private static final int MEMORY = 20;

  private final double[] weights;
  private final double[][] residualChanges = new double[MEMORY][];
  private final double[][] imageChanges = new double[MEMORY][];
  private final double[][] gram = new double[MEMORY][MEMORY];
  private double[] lastResidual = {};
  private double[] lastImage = {};
  private int count;

  /** Residuals are measured in the norm with these weights. */
  public Anderson(double[] weights) {
    this.weights = Arrays.stream(weights).map(Math::sqrt).toArray();
  }

  /** Forgets the history. */
  public void reset() {
    lastResidual = new double[0];
    count = 0;
  }

  /** The next point, given a point and its image under the plain step. */
  public double[] mix(double[] point, double[] image) {
    double[] residual = Vectors.of(point.length, j -> weights[j] * (image[j] - point[j]));
    if (lastResidual.length > 0) {
      remember(difference(residual, lastResidual), difference(image, lastImage));
    }
    lastResidual = residual;
    lastImage = image;
    double[] amounts = LeastSquares.solve(gram, productsWith(residual));
    double[] mixed = image.clone();
    for (int k = 0; k < amounts.length; k++) {
      double[] change = imageChanges[k];
      for (int j = 0; j < mixed.length; j++) {
        mixed[j] -= amounts[k] * change[j];
      }
    }
    return mixed;
  }

  private void remember(double[] residualChange, double[] imageChange) {
    int slot = count++ % MEMORY;
    residualChanges[slot] = residualChange;
    imageChanges[slot] = imageChange;
    double[] products = productsWith(residualChange);
    for (int k = 0; k < products.length; k++) {
      gram[slot][k] = products[k];
      gram[k][slot] = products[k];
    }
  }

  private double[] productsWith(double[] residual) {
    return Vectors.of(Math.min(count, MEMORY), k -> Vectors.dot(residualChanges[k], residual));
  }

  private static double[] difference(double[] a, double[] b) {
    return Vectors.of(a.length, j -> a[j] - b[j]);
  }
}
