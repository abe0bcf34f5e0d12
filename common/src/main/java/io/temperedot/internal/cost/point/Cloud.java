package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Points in a form where the cost is a rising function of the squared or the city-block distance:
 * unit vectors for the cosine, and points on the unit sphere for great circles. Under {@link
 * PairRules}, each point's traits follow its coordinates.
 */
public final class Cloud implements Serializable {
  private static final long serialVersionUID = 1;

  private final Metric metric;
  private final CostRule rule;
  private final int dimensions;
  private final double[][] points;
  private transient volatile double @Nullable [][] panels;
  private transient volatile @Nullable FloatCloud inFloats;
  private transient volatile @Nullable ProductStore products;
  private transient volatile @Nullable Reach reach;

  private Cloud(Metric metric, CostRule rule, int dimensions, double[][] points) {
    this.rule = rule;
    this.metric = metric;
    this.dimensions = dimensions;
    this.points = points;
  }

  /** Takes points as the user gave them. */
  public static Cloud of(double[][] given, Metric metric) {
    return of(given, metric, CostRule.AS_GIVEN, new double[0][]);
  }

  /** The same, with costs to them under a rule. */
  public static Cloud of(double[][] given, Metric metric, CostRule rule, double[][] traits) {
    rule.check(traits, given.length);
    double[][] points = new double[given.length][];
    Arrays.setAll(points, k -> embed(given[k], metric));
    int dimensions = points.length == 0 ? 0 : points[0].length;
    for (int k = 0; k < traits.length; k++) {
      points[k] = Arrays.copyOf(points[k], dimensions + traits[k].length);
      System.arraycopy(traits[k], 0, points[k], dimensions, traits[k].length);
    }
    return new Cloud(metric, rule, dimensions, points);
  }

  private static double[] embed(double[] point, Metric metric) {
    if (metric.is(Metric.COSINE)) {
      double largest = Arrays.stream(point).map(Math::abs).max().orElse(1);
      double norm = Math.sqrt(Arrays.stream(point).map(x -> (x / largest) * (x / largest)).sum());
      return Arrays.stream(point).map(x -> x / largest / norm).toArray();
    }
    if (metric.is(Metric.HAVERSINE)) {
      double latitude = Math.toRadians(point[0]);
      double longitude = Math.toRadians(point[1]);
      double ring = Math.cos(latitude);
      return new double[] {
        ring * Math.cos(longitude), ring * Math.sin(longitude), Math.sin(latitude)
      };
    }
    return point;
  }

  /**
   * A point in this form as the user would give it. Degrees are rounded to a hundredth of a
   * millimetre, so that a place which was given comes back with its own digits.
   */
  public double[] asGiven(double[] point) {
    if (!metric.is(Metric.HAVERSINE)) {
      return point;
    }
    return DoubleStream.of(
            Math.atan2(point[2], Math.hypot(point[0], point[1])), Math.atan2(point[1], point[0]))
        .map(angle -> Math.rint(Math.toDegrees(angle) * 1e10) / 1e10)
        .toArray();
  }

  /** All points in one array, which is far cheaper to keep and to send. */
  public double[] packed() {
    return Vectors.joined(Arrays.asList(points), point -> point);
  }

  /** A cloud of this one's kind, from what {@link #packed} gave. */
  public Cloud unpack(double[] packed) {
    PairRules pairs = rule.pairs();
    // Traits differ in length, which their last number tells.
    ArrayDeque<double[]> others = new ArrayDeque<>(packed.length / dimensions);
    for (int end = packed.length; end > 0; ) {
      int start = end - dimensions - (pairs == null ? 0 : pairs.length(packed, end));
      others.addFirst(Arrays.copyOfRange(packed, start, end));
      end = start;
    }
    return new Cloud(metric, rule, dimensions, others.toArray(double[][]::new));
  }

  public CostRule rule() {
    return rule;
  }

  /** Whether the cost rises with the distance, so that a box bounds it. */
  public boolean isDistance() {
    return !metric.is(Metric.DOT) && !rule.maximize();
  }

  /** Whether every pair with these points is allowed. */
  public boolean isComplete() {
    PairRules pairs = rule.pairs();
    return Double.isInfinite(rule.limit())
        && (pairs == null || Arrays.stream(points).allMatch(pairs::allowsAll));
  }

  public int size() {
    return points.length;
  }

  public int dimensions() {
    return dimensions;
  }

  /** The coordinates of a point, and its traits. Not to be changed. */
  public double[] point(int position) {
    return points[position];
  }

  public Metric metric() {
    return metric;
  }

  /** The lowest and the highest coordinate of a run of points along an axis. */
  public double[] range(int axis, int from, int to) {
    double low = points[from][axis];
    double high = low;
    for (int k = from + 1; k < to; k++) {
      double x = points[k][axis];
      low = x < low ? x : low;
      high = x > high ? x : high;
    }
    return new double[] {low, high};
  }

  /** By caliper, the lowest and the highest value in a run of points. */
  public double[] valueRanges(int from, int to) {
    PairRules pairs = rule.pairs();
    double[] ranges = new double[pairs == null ? 0 : 2 * pairs.calipers().length];
    for (int k = 0; pairs != null && k < ranges.length; k += 2) {
      ranges[k] = Double.POSITIVE_INFINITY;
      ranges[k + 1] = Double.NEGATIVE_INFINITY;
      for (int j = from; j < to; j++) {
        double value = pairs.value(points[j], k / 2);
        ranges[k] = Math.min(ranges[k], value);
        ranges[k + 1] = Math.max(ranges[k + 1], value);
      }
    }
    return ranges;
  }

  /** The points at these positions, in that order. */
  public Cloud select(int[] positions) {
    // Small points are copied, so that neighbours in the new order are neighbours in memory.
    boolean copy = Strategy.searchesTree(dimensions(), Integer.MAX_VALUE);
    double[][] selected = new double[positions.length][];
    Arrays.setAll(selected, k -> copy ? points[positions[k]].clone() : points[positions[k]]);
    return new Cloud(metric, rule, dimensions, selected);
  }

  /** Replaces each run of so many points by its centre of mass, with its heaviest one's traits. */
  public Cloud merged(int run, double[] weights) {
    double[][] centres = new double[(size() + run - 1) / run][];
    for (int k = 0; k < centres.length; k++) {
      double[] centre = new double[dimensions];
      double total = 0;
      int heaviest = k * run;
      for (int i = k * run; i < Math.min(size(), (k + 1) * run); i++) {
        total += weights[i];
        heaviest = weights[i] > weights[heaviest] ? i : heaviest;
        for (int axis = 0; axis < dimensions; axis++) {
          centre[axis] += (points[i][axis] - centre[axis]) * (weights[i] / total);
        }
      }
      centres[k] = points[heaviest].clone();
      System.arraycopy(centre, 0, centres[k], 0, dimensions);
    }
    return new Cloud(metric, rule, dimensions, centres);
  }

  /** The cost between a point in this form and the point at a position. */
  public double cost(double[] from, int position) {
    double[] to = points[position];
    double sum = 0;
    if (metric.is(Metric.DOT) || metric.is(Metric.CITYBLOCK)) {
      for (int axis = 0; axis < dimensions; axis++) {
        sum += metric.is(Metric.DOT) ? from[axis] * to[axis] : metric.term(from[axis] - to[axis]);
      }
    } else {
      for (int axis = 0; axis < dimensions; axis++) {
        sum += (from[axis] - to[axis]) * (from[axis] - to[axis]);
      }
    }
    return rule.costOf(metric.costOf(sum), from, to);
  }

  /** The position with the lowest cost less potential, from a point as the user gave it. */
  public int cheapest(double[] given, double[] potentials) {
    double[] from = embed(given, metric);
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int j = 0; j < points.length; j++) {
      double value = cost(from, j) - potentials[j];
      if (value < least) {
        least = value;
        best = j;
      }
    }
    return best;
  }

  /** The points in the layout of {@link Kernels#distances}, made once in each JVM. */
  synchronized double[][] panels() {
    double[][] packed = panels;
    if (packed == null) {
      packed = new double[(size() + Kernels.PANEL - 1) / Kernels.PANEL][];
      Arrays.setAll(
          packed,
          k ->
              interleave(k * Kernels.PANEL, Kernels.PANEL, new double[Kernels.PANEL * dimensions]));
      panels = packed;
    }
    return packed;
  }

  /** Made once in each JVM. */
  public synchronized FloatCloud inFloats() {
    FloatCloud made = inFloats;
    if (made == null) {
      made = FloatCloud.of(this);
      inFloats = made;
    }
    return made;
  }

  /** Made once in each JVM. */
  public synchronized Reach reach() {
    Reach made = reach;
    if (made == null) {
      made = new Reach(this);
      reach = made;
    }
    return made;
  }

  /** Made once in each JVM, with a quarter of its heap at most. */
  public synchronized ProductStore productsWith(FloatCloud columns) {
    ProductStore made = products;
    if (made == null || !made.isFor(columns)) {
      made = new ProductStore(size(), columns, Runtime.getRuntime().maxMemory() / 4);
      products = made;
    }
    return made;
  }

  /** Packs so many points axis by axis. Places past the end of the cloud keep what they hold. */
  double[] interleave(int from, int count, double[] packed) {
    int filled = Math.min(count, size() - from);
    int i = 0;
    // Four at a time write whole stretches of the array, which is several times as fast.
    for (; i + 4 <= filled; i += 4) {
      double[] a = points[from + i];
      double[] b = points[from + i + 1];
      double[] c = points[from + i + 2];
      double[] d = points[from + i + 3];
      for (int axis = 0, at = i; axis < dimensions; axis++, at += count) {
        packed[at] = a[axis];
        packed[at + 1] = b[axis];
        packed[at + 2] = c[axis];
        packed[at + 3] = d[axis];
      }
    }
    for (; i < filled; i++) {
      double[] point = points[from + i];
      for (int axis = 0; axis < dimensions; axis++) {
        packed[axis * count + i] = point[axis];
      }
    }
    return packed;
  }
}
