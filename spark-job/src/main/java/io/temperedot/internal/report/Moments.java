package io.temperedot.internal.report;

import java.io.Serializable;

/**
 * The weighted mean and spread of each coordinate, by the updates of Chan, Golub and LeVeque
 * (1979), which lose no digits far from the origin.
 */
final class Moments implements Serializable {
  private static final long serialVersionUID = 1;

  private double weight;
  private double[] means = {};
  private double[] squares = {};

  void add(double[] point, double more) {
    if (more > 0) {
      include(point, more);
    }
  }

  void merge(Moments other) {
    if (other.weight > 0) {
      include(other.means, other.weight);
      for (int axis = 0; axis < squares.length; axis++) {
        squares[axis] += other.squares[axis];
      }
    }
  }

  /** How many coordinates there are; 0 until a point with weight is added. */
  int dimensions() {
    return means.length;
  }

  /** NaN if there were no points. */
  double mean(int axis) {
    return weight > 0 ? means[axis] : Double.NaN;
  }

  /** The sample variance, where each weight counts rows. */
  double variance(int axis) {
    return weight > 1 ? squares[axis] / (weight - 1) : 0;
  }

  private void include(double[] point, double more) {
    if (weight == 0) {
      means = point.clone();
      squares = new double[point.length];
    }
    double share = more / (weight + more);
    double pull = weight * share;
    for (int axis = 0; axis < point.length; axis++) {
      double step = point[axis] - means[axis];
      means[axis] += share * step;
      squares[axis] += pull * step * step;
    }
    weight += more;
  }
}
