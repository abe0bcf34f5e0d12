package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Points with each coordinate centred and scaled over the rows of both sides together. Whitened,
 * the coordinates are uncorrelated too, and the Euclidean distance is Mahalanobis's (1936).
 *
 * @param constant the coordinates that never vary, and so count for nothing
 * @param collinear those that whitening found to follow from earlier ones, likewise
 */
public record Standardization(Costs.Points points, int[] constant, int[] collinear) {
  /** A coordinate of whose variance the earlier ones leave a smaller share is collinear. */
  private static final double COLLINEAR = 1e-10;

  /** Divides by the sample standard deviation, with n − 1 degrees of freedom. */
  public static Standardization of(Costs.Points given, boolean whiten) {
    int sources = given.sources().length;
    double[][] pooled =
        Stream.concat(Arrays.stream(given.sources()), Arrays.stream(given.targets()))
            .map(double[]::clone)
            .toArray(double[][]::new);
    int[] constant =
        IntStream.range(0, pooled[0].length).filter(axis -> !scale(pooled, axis)).toArray();
    int[] collinear =
        whiten
            ? Arrays.stream(whiten(pooled))
                .filter(axis -> Arrays.binarySearch(constant, axis) < 0)
                .toArray()
            : new int[0];
    return new Standardization(
        new Costs.Points(
            Arrays.copyOf(pooled, sources),
            Arrays.copyOfRange(pooled, sources, pooled.length),
            given.metric()),
        constant,
        collinear);
  }

  /** Standardises one coordinate, and tells whether it varies. */
  private static boolean scale(double[][] points, int axis) {
    double first = points[0][axis];
    double mean = Vectors.sum(points.length, k -> points[k][axis] - first) / points.length;
    double squares = Vectors.sum(points.length, k -> Math.pow(points[k][axis] - first - mean, 2));
    double deviation = Math.sqrt(squares / (points.length - 1));
    for (double[] point : points) {
      point[axis] = deviation > 0 ? (point[axis] - first - mean) / deviation : 0;
    }
    return deviation > 0;
  }

  /** Solves by the correlations' Cholesky factor, and returns the coordinates without a pivot. */
  private static int[] whiten(double[][] points) {
    int dimensions = points[0].length;
    double[][] factor = new double[dimensions][dimensions];
    for (double[] point : points) {
      for (int a = 0; a < dimensions; a++) {
        double share = point[a] / (points.length - 1);
        for (int b = 0; b <= a; b++) {
          factor[a][b] += share * point[b];
        }
      }
    }
    for (int a = 0; a < dimensions; a++) {
      substitute(factor, factor[a], a);
      double rest = factor[a][a];
      for (int b = 0; b < a; b++) {
        rest -= factor[a][b] * factor[a][b];
      }
      factor[a][a] = rest > COLLINEAR ? Math.sqrt(rest) : 0;
    }
    for (double[] point : points) {
      substitute(factor, point, dimensions);
    }
    return IntStream.range(0, dimensions).filter(axis -> factor[axis][axis] == 0).toArray();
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
