package io.temperedot.internal.plan;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.strip.CompensatedSums;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * What the links to one target say of where it should lie. For a mean, each adds its mass times the
 * way to its source. For a median it adds its mass times the direction, and the nearest source is
 * kept apart, since the cost has a kink there.
 */
final class Force implements Serializable {
  private static final long serialVersionUID = 1;

  /** Each of the two has a vector, then the sum of the steps' weights, and then the mass. */
  private final CompensatedSums far;

  private CompensatedSums near;

  /** Empty for a mean. */
  private double[] nearest;

  private double nearestCost;

  /** A better place, and at least how much the links then cost less. */
  record Move(double[] place, double gain) {}

  Force(CompensatedSums far, CompensatedSums near, double[] nearest, double nearestCost) {
    this.far = far;
    this.near = near;
    this.nearest = nearest;
    this.nearestCost = nearestCost;
  }

  /** Orders sources by their cost, and equal costs in a way that no order of the rows changes. */
  static int compare(double cost, double[] point, double otherCost, double[] other) {
    return cost == otherCost ? Arrays.compare(point, other) : Double.compare(cost, otherCost);
  }

  /** Adds a link to some sums. The points are those of a {@link Cloud}. */
  static void add(double[] sums, double[] source, double[] target, double mass, Metric metric) {
    int dimensions = source.length;
    double factor = mass;
    double weight = mass;
    double outward = 0;
    if (metric.curvature() == 0) {
      double squared = squaredDistance(source, target);
      boolean curved = metric.isSpherical();
      double length = Math.sqrt(curved ? squared * Math.max(0, 1 - squared / 4) : squared);
      factor = length > 0 ? mass / length : 0;
      weight = squared > 0 ? mass * unit(metric) / metric.costOf(squared) : 0;
      outward = curved ? squared / 2 : 0;
    }
    for (int axis = 0; axis < dimensions; axis++) {
      sums[axis] += factor * (source[axis] - target[axis] + outward * target[axis]);
    }
    sums[dimensions] += weight;
    sums[dimensions + 1] += mass;
  }

  Force copy() {
    return new Force(far.copy(), near.copy(), nearest, nearestCost);
  }

  long bytes() {
    return 48L * far.size();
  }

  /** This force, which has taken over the links of another. */
  Force merge(Force other) {
    far.add(other.far);
    int order =
        nearest.length == 0 ? 0 : compare(nearestCost, nearest, other.nearestCost, other.nearest);
    if (order == 0) {
      near.add(other.near);
    } else if (order < 0) {
      far.add(other.near);
    } else {
      far.add(near);
      near = other.near;
      nearest = other.nearest;
      nearestCost = other.nearestCost;
    }
    return this;
  }

  Move move(double[] target, Metric metric) {
    return metric.curvature() > 0 ? toMean(target, metric) : towardsMedian(target, metric);
  }

  private Move toMean(double[] target, Metric metric) {
    double mass = far.get(target.length);
    double[] mean = Vectors.of(target.length, axis -> target[axis] + far.get(axis) / mass);
    double length = metric.isSpherical() ? Math.sqrt(Vectors.dot(mean, mean)) : 1;
    double[] place = length > 0 ? Vectors.of(mean.length, axis -> mean[axis] / length) : target;
    return new Move(place, metric.curvature() * mass * length * squaredDistance(place, target));
  }

  /**
   * A step of Weiszfeld (1937) in which the nearest source keeps its exact cost, so that a median
   * on a source is reached and left, as in Vardi and Zhang (2000). On the globe it is taken in the
   * tangent plane (Fletcher, Venkatasubramanian and Joshi, 2009). Up to twice the step lowers the
   * cost too (Ostresh, 1978), and in few dimensions a longer one comes nearer.
   */
  private Move towardsMedian(double[] target, Metric metric) {
    int size = target.length;
    double weight = far.get(size);
    double mass = near.get(size + 1);
    double distance = nearestCost / unit(metric);
    double[] kink = Vectors.of(size, axis -> near.get(axis) / mass * distance);
    double stretch = (1 + 1.0 / Math.max(2, metric.isSpherical() ? 2 : size)) / weight;
    double[] free = Vectors.of(size, axis -> weight > 0 ? stretch * far.get(axis) : kink[axis]);
    double beyond = Math.sqrt(squaredDistance(free, kink));
    double left = Math.max(0, beyond - stretch * mass);
    double[] step =
        left > 0
            ? Vectors.of(size, axis -> kink[axis] + (free[axis] - kink[axis]) * left / beyond)
            : kink;
    double squared = Vectors.dot(step, step);
    double gain =
        Vectors.sum(size, axis -> far.get(axis) * step[axis])
            - weight * squared / 2
            + mass * (distance - left);
    double angle = metric.isSpherical() ? Math.sqrt(squared) : 0;
    double along = angle > 0 ? Math.sin(angle) / angle : 1;
    double[] place =
        left > 0
            ? Vectors.of(size, axis -> Math.cos(angle) * target[axis] + along * step[axis])
            : nearest;
    return new Move(place, Math.max(0, gain) * unit(metric));
  }

  /** What a step of length 1 costs. */
  private static double unit(Metric metric) {
    return metric.isSpherical() ? Metric.EARTH_KM : 1;
  }

  private static double squaredDistance(double[] from, double[] to) {
    double sum = 0;
    for (int axis = 0; axis < from.length; axis++) {
      sum += (from[axis] - to[axis]) * (from[axis] - to[axis]);
    }
    return sum;
  }
}
