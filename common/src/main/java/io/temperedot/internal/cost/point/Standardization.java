package io.temperedot.internal.cost.point;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Centres and scales each coordinate, by the sample standard deviation with n − 1 degrees of
 * freedom. Whitened, the coordinates are uncorrelated too, and the Euclidean distance is
 * Mahalanobis's (1936).
 *
 * @param factor the correlations' Cholesky factor; empty without whitening
 */
public record Standardization(double[] means, double[] deviations, double[][] factor)
    implements Serializable {

  /** A coordinate of whose variance the earlier ones leave a smaller share is collinear. */
  private static final double COLLINEAR = 1e-10;

  /** From the rows of both sides together. To whiten, the moments must have the covariances. */
  public static Standardization of(Moments pooled, boolean whiten) {
    int dimensions = pooled.dimensions();
    double[] deviations = Vectors.of(dimensions, axis -> Math.sqrt(pooled.variance(axis)));
    double[][] factor = new double[whiten ? dimensions : 0][];
    for (int a = 0; a < factor.length; a++) {
      factor[a] = new double[a + 1];
      for (int b = 0; b <= a; b++) {
        double scale = deviations[a] * deviations[b];
        factor[a][b] = scale > 0 ? pooled.covariance(a, b) / scale : 0;
      }
      substitute(factor, factor[a], a);
      double rest = factor[a][a];
      for (int b = 0; b < a; b++) {
        rest -= factor[a][b] * factor[a][b];
      }
      factor[a][a] = rest > COLLINEAR ? Math.sqrt(rest) : 0;
    }
    return new Standardization(Vectors.of(dimensions, pooled::mean), deviations, factor);
  }

  /** New points. */
  public double[][] apply(double[][] points) {
    double[][] scaled = new double[points.length][means.length];
    for (int k = 0; k < points.length; k++) {
      for (int axis = 0; axis < means.length; axis++) {
        scaled[k][axis] =
            deviations[axis] > 0 ? (points[k][axis] - means[axis]) / deviations[axis] : 0;
      }
      substitute(factor, scaled[k], factor.length);
    }
    return scaled;
  }

  /** The points that {@link #apply} would turn into these. It must not whiten. */
  public double[][] undo(double[][] scaled) {
    return Arrays.stream(scaled)
        .map(
            point -> Vectors.of(point.length, axis -> means[axis] + point[axis] * deviations[axis]))
        .toArray(double[][]::new);
  }

  /** The coordinates that never vary, and so count for nothing. */
  public int[] constant() {
    return IntStream.range(0, means.length).filter(axis -> deviations[axis] == 0).toArray();
  }

  /** Those that whitening found to follow from earlier ones, likewise. */
  public int[] collinear() {
    return IntStream.range(0, factor.length)
        .filter(axis -> factor[axis][axis] == 0 && deviations[axis] > 0)
        .toArray();
  }

  /** Forward substitution, in place, through the factor's first so many rows. */
  private static void substitute(double[][] factor, double[] vector, int rows) {
    for (int a = 0; a < rows; a++) {
      double rest = vector[a];
      for (int b = 0; b < a; b++) {
        rest -= factor[a][b] * vector[b];
      }
      vector[a] = factor[a][a] > 0 ? rest / factor[a][a] : 0;
    }
  }
}
