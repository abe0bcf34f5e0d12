package io.temperedot.internal.cost;

import java.io.Serializable;

/** A cloud of few dimensions with its potentials, laid out so that single points are read fast. */
final class PricedPoints implements Serializable {
  private static final long serialVersionUID = 1;

  private final Metric metric;
  private final int dimensions;

  /** The caliper, and a sum above which every pair is beyond it. */
  final double limit;

  final double limitSum;

  /** Each point's coordinates, then its potential. */
  private final double[] points;

  PricedPoints(Cloud cloud, double[] potentials) {
    metric = cloud.metric();
    limit = cloud.rule().limit();
    limitSum = metric.mostSum(TileBounds.raised(limit, 0));
    dimensions = cloud.dimensions();
    points = new double[Math.multiplyExact(cloud.size(), dimensions + 1)];
    for (int j = 0; j < cloud.size(); j++) {
      System.arraycopy(cloud.point(j), 0, points, j * (dimensions + 1), dimensions);
      points[j * (dimensions + 1) + dimensions] = potentials[j];
    }
  }

  Metric metric() {
    return metric;
  }

  int dimensions() {
    return dimensions;
  }

  int size() {
    return points.length / (dimensions + 1);
  }

  double coordinate(int position, int axis) {
    return points[position * (dimensions + 1) + axis];
  }

  double potential(int position) {
    return coordinate(position, dimensions);
  }

  /** The sum over the axes, from which the cost follows. */
  double sum(double[] from, int position) {
    int at = position * (dimensions + 1);
    // The usual dimensions are spelled out, since starting a loop takes longer than their terms.
    if (dimensions == 2 || dimensions == 3) {
      double sum = metric.term(from[0] - points[at]) + metric.term(from[1] - points[at + 1]);
      return dimensions == 2 ? sum : sum + metric.term(from[2] - points[at + 2]);
    }
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      sum += metric.term(from[axis] - points[at + axis]);
    }
    return sum;
  }

  /** The cost less the potential; +∞ beyond the caliper. */
  double reducedCost(double[] from, int position) {
    double cost = metric.costOf(sum(from, position));
    return cost <= limit ? cost - potential(position) : Double.POSITIVE_INFINITY;
  }

  /** Offers a point if it is under the bar. Most are turned away before any root is taken. */
  void offer(double[] from, int position, Lowest lowest) {
    double sum = sum(from, position);
    double potential = potential(position);
    double bar = lowest.bar();
    if (sum <= limitSum && sum <= metric.mostSum(TileBounds.raised(bar, potential))) {
      double cost = metric.costOf(sum);
      if (cost - potential <= bar && cost <= limit) {
        lowest.offer(cost - potential, position, cost);
      }
    }
  }
}
