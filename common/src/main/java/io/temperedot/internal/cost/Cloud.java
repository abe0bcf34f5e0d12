package io.temperedot.internal.cost;

import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Points in a form where the cost is a rising function of the squared or the city-block distance:
 * unit vectors for the cosine, and points on the unit sphere for great circles.
 */
public final class Cloud implements Serializable {
  private static final long serialVersionUID = 1;

  private final Metric metric;
  private final CostRule rule;
  private final double[][] points;
  private transient volatile double @Nullable [][] panels;
  private transient volatile @Nullable FloatCloud inFloats;
  private transient volatile @Nullable ProductStore products;

  private Cloud(Metric metric, CostRule rule, double[][] points) {
    this.rule = rule;
    this.metric = metric;
    this.points = points;
  }

  /** Takes points as the user gave them. */
  public static Cloud of(double[][] given, Metric metric) {
    return new Cloud(
        metric,
        CostRule.AS_GIVEN,
        Arrays.stream(given).map(point -> embed(point, metric)).toArray(double[][]::new));
  }

  private static double[] embed(double[] point, Metric metric) {
    if (metric == Metric.COSINE) {
      double largest = Arrays.stream(point).map(Math::abs).max().orElse(1);
      double norm = Math.sqrt(Arrays.stream(point).map(x -> (x / largest) * (x / largest)).sum());
      return Arrays.stream(point).map(x -> x / largest / norm).toArray();
    }
    if (metric == Metric.HAVERSINE) {
      double latitude = Math.toRadians(point[0]);
      double longitude = Math.toRadians(point[1]);
      double ring = Math.cos(latitude);
      return new double[] {
        ring * Math.cos(longitude), ring * Math.sin(longitude), Math.sin(latitude)
      };
    }
    return point;
  }

  /** The coordinates of all points in one array, which is far cheaper to keep and to send. */
  public double[] packed() {
    return Vectors.joined(Arrays.asList(points), point -> point);
  }

  /** A cloud of this one's kind, from what {@link #packed} gave. */
  public Cloud unpack(double[] packed) {
    int width = dimensions();
    double[][] others = new double[packed.length / width][];
    Arrays.setAll(others, k -> Arrays.copyOfRange(packed, k * width, (k + 1) * width));
    return new Cloud(metric, rule, others);
  }

  /** The same points, with costs to them under a rule. */
  public Cloud under(CostRule other) {
    return new Cloud(metric, other, points);
  }

  CostRule rule() {
    return rule;
  }

  /** Whether the cost rises with the distance, so that a box bounds it. */
  boolean isDistance() {
    return metric != Metric.DOT && !rule.maximize();
  }

  public int size() {
    return points.length;
  }

  public int dimensions() {
    return points[0].length;
  }

  /** The coordinates of a point. Not to be changed. */
  public double[] point(int position) {
    return points[position];
  }

  Metric metric() {
    return metric;
  }

  /** The lowest and the highest coordinate of a run of points along an axis. */
  double[] range(int axis, int from, int to) {
    double low = points[from][axis];
    double high = low;
    for (int k = from + 1; k < to; k++) {
      double x = points[k][axis];
      low = x < low ? x : low;
      high = x > high ? x : high;
    }
    return new double[] {low, high};
  }

  /** The points at these positions, in that order. */
  public Cloud select(int[] positions) {
    // Small points are copied, so that neighbours in the new order are neighbours in memory.
    boolean copy = Strategy.searchesTree(dimensions(), Integer.MAX_VALUE);
    double[][] selected = new double[positions.length][];
    Arrays.setAll(selected, k -> copy ? points[positions[k]].clone() : points[positions[k]]);
    return new Cloud(metric, rule, selected);
  }

  /** Replaces each run of so many points by its centre of mass. */
  public Cloud merged(int run, double[] weights) {
    double[][] centres = new double[(size() + run - 1) / run][dimensions()];
    for (int k = 0; k < centres.length; k++) {
      double total = 0;
      for (int i = k * run; i < Math.min(size(), (k + 1) * run); i++) {
        total += weights[i];
        for (int axis = 0; axis < dimensions(); axis++) {
          centres[k][axis] += (points[i][axis] - centres[k][axis]) * (weights[i] / total);
        }
      }
    }
    return new Cloud(metric, rule, centres);
  }

  /** The cost between a point in this form and the point at a position. */
  public double cost(double[] from, int position) {
    double[] to = points[position];
    double sum = 0;
    for (int axis = 0; axis < to.length; axis++) {
      sum += metric == Metric.DOT ? from[axis] * to[axis] : metric.term(from[axis] - to[axis]);
    }
    return rule.costOf(metric.costOf(sum));
  }

  /** The points in the layout of {@link Kernels#distances}, made once in each JVM. */
  synchronized double[][] panels() {
    double[][] packed = panels;
    if (packed == null) {
      packed = new double[(size() + Kernels.PANEL - 1) / Kernels.PANEL][];
      Arrays.setAll(packed, k -> interleave(k * Kernels.PANEL, Kernels.PANEL));
      panels = packed;
    }
    return packed;
  }

  /** Made once in each JVM. */
  synchronized FloatCloud inFloats() {
    FloatCloud made = inFloats;
    if (made == null) {
      made = FloatCloud.of(this);
      inFloats = made;
    }
    return made;
  }

  /** Made once in each JVM, with a quarter of its heap at most. */
  synchronized ProductStore productsWith(FloatCloud columns) {
    ProductStore made = products;
    if (made == null || !made.isFor(columns)) {
      made = new ProductStore(size(), columns, Runtime.getRuntime().maxMemory() / 4);
      products = made;
    }
    return made;
  }

  /** So many points, axis by axis. Past the end of the cloud they are zeros. */
  double[] interleave(int from, int count) {
    double[] packed = new double[count * dimensions()];
    for (int i = 0; i < Math.min(count, size() - from); i++) {
      double[] point = points[from + i];
      for (int axis = 0; axis < point.length; axis++) {
        packed[axis * count + i] = point[axis];
      }
    }
    return packed;
  }
}
