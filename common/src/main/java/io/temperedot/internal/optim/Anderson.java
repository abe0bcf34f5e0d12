package io.temperedot.internal.optim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Anderson mixing (Anderson, 1965; Walker and Ni, 2011): from the last few plain steps of a
 * fixed-point iteration, the combination whose linearised residual is least.
 */
public final class Anderson {
  private static final int MEMORY = 20;

  private final double[] weights;
  private final List<double[]> residualChanges = new ArrayList<>();
  private final List<double[]> imageChanges = new ArrayList<>();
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
    residualChanges.clear();
    imageChanges.clear();
    lastResidual = new double[0];
    count = 0;
  }

  /** The next point, given a point and its image under the plain step. */
  public double[] mix(double[] point, double[] image) {
    double[] residual = new double[point.length];
    Arrays.setAll(residual, j -> weights[j] * (image[j] - point[j]));
    if (lastResidual.length > 0) {
      remember(difference(residual, lastResidual), difference(image, lastImage));
    }
    lastResidual = residual;
    lastImage = image;
    double[] amounts =
        LeastSquares.solve(
            gram,
            residualChanges.stream()
                .mapToDouble(change -> ConjugateGradients.dot(change, residual))
                .toArray());
    double[] mixed = image.clone();
    for (int k = 0; k < amounts.length; k++) {
      double[] change = imageChanges.get(k);
      for (int j = 0; j < mixed.length; j++) {
        mixed[j] -= amounts[k] * change[j];
      }
    }
    return mixed;
  }

  private void remember(double[] residualChange, double[] imageChange) {
    int slot = count++ % MEMORY;
    if (slot == residualChanges.size()) {
      residualChanges.add(residualChange);
      imageChanges.add(imageChange);
    } else {
      residualChanges.set(slot, residualChange);
      imageChanges.set(slot, imageChange);
    }
    for (int k = 0; k < residualChanges.size(); k++) {
      gram[slot][k] = ConjugateGradients.dot(residualChange, residualChanges.get(k));
      gram[k][slot] = gram[slot][k];
    }
  }

  private static double[] difference(double[] a, double[] b) {
    double[] difference = new double[a.length];
    Arrays.setAll(difference, j -> a[j] - b[j]);
    return difference;
  }
}
