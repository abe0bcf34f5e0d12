package io.temperedot.internal.cost.point;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The weighted mean and spread of each coordinate, and if asked their covariances, by the updates
 * of Chan, Golub and LeVeque (1979), which lose no digits far from the origin.
 */
public final class Moments implements Serializable {
  private static final long serialVersionUID = 1;

  private final boolean crossed;
  private double weight;
  private double[] means = {};
  private double[] steps = {};

  /** By axis: its products with the earlier ones if those are kept, and last with itself. */
  private double[][] products = {};

  /** No points yet. Covariances are kept only if {@code crossed}. */
  public Moments(boolean crossed) {
    this.crossed = crossed;
  }

  /** Of points that each count once. */
  public static Moments of(double[][] points, boolean crossed) {
    Moments moments = new Moments(crossed);
    for (double[] point : points) {
      moments.add(point, 1);
    }
    return moments;
  }

  /** Adds a point so many times. */
  public void add(double[] point, double more) {
    if (!(more > 0)) {
      return;
    }
    if (weight == 0) {
      means = point.clone();
      steps = new double[point.length];
      products = new double[point.length][];
      Arrays.setAll(products, axis -> new double[crossed ? axis + 1 : 1]);
    }
    double share = more / (weight + more);
    double pull = weight * share;
    for (int axis = 0; axis < point.length; axis++) {
      steps[axis] = point[axis] - means[axis];
      means[axis] += share * steps[axis];
      double[] row = products[axis];
      for (int k = 0; k < row.length; k++) {
        row[k] += pull * steps[axis] * steps[axis + 1 - row.length + k];
      }
    }
    weight += more;
  }

  /** Adds other points. */
  public void merge(Moments other) {
    add(other.means, other.weight);
    for (int axis = 0; axis < other.products.length; axis++) {
      Vectors.addInto(products[axis], other.products[axis]);
    }
  }

  /** How many coordinates there are; 0 until a point with weight is added. */
  public int dimensions() {
    return means.length;
  }

  /** NaN if there were no points. */
  public double mean(int axis) {
    return weight > 0 ? means[axis] : Double.NaN;
  }

  /** The weighted sum of squares about the mean. */
  public double squares(int axis) {
    return weight > 0 ? products[axis][crossed ? axis : 0] : 0;
  }

  /** The sample variance, where each weight counts rows. */
  public double variance(int axis) {
    return covariance(axis, axis);
  }

  /** Likewise, between an axis and an earlier one. */
  double covariance(int axis, int earlier) {
    return weight > 1 ? products[axis][crossed ? earlier : 0] / (weight - 1) : 0;
  }
}
