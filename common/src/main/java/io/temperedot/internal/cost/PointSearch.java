package io.temperedot.internal.cost;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Finds a point's lowest reduced costs, cost − potential, in a cloud in {@link SpatialOrder}. It
 * skips the tiles that a bound rules out, which never changes what is found.
 *
 * <p>Potentials slope steeply wherever mass travels far, and then "nearest corner less highest
 * potential" is a poor bound. So each tile also holds a plane that lies under its potentials'
 * negative. The cost's own tangent plane cancels that slope near the best tiles.
 */
public final class PointSearch implements Serializable {
  /** Beyond this, boxes rule out too little to beat a tiled pass. */
  public static final int MOST_DIMENSIONS = 6;

  private static final long serialVersionUID = 1;
  private static final int LEAF = 16;

  /** A bound is lowered by this share of its terms, to cover their rounding. */
  private static final double ROUNDING = 1e-13;

  private final Cloud cloud;
  private final double[] potentials;
  private final boolean skipping;
  private final int dimensions;
  private final int stride;

  /** The cost is this times the squared distance; 0 if it is no multiple of it. */
  private final double curvature;

  /**
   * By level and tile: the highest potential, the plane's height, then for each axis the box's
   * centre, its half width, and the plane's slope.
   */
  private final double[][] tiles;

  /** Prepares a search. Without {@code skipping} it visits every point, for comparison. */
  public PointSearch(Cloud cloud, double[] potentials, boolean skipping) {
    this.cloud = cloud;
    this.potentials = potentials;
    this.skipping = skipping;
    dimensions = cloud.dimensions();
    stride = 2 + 3 * dimensions;
    curvature =
        cloud.metric() == Metric.SQEUCLIDEAN ? 1 : cloud.metric() == Metric.COSINE ? 0.5 : 0;
    int leaves = (cloud.size() + LEAF - 1) / LEAF;
    tiles = new double[33 - Integer.numberOfLeadingZeros(leaves - 1)][];
    Arrays.parallelSetAll(tiles, this::describeLevel);
  }

  /** Offers every point that could be among the lowest. */
  public void find(double[] from, Lowest lowest) {
    visit(tiles.length - 1, 0, from, lowest);
  }

  private void visit(int level, int tile, double[] from, Lowest lowest) {
    if (level == 0) {
      for (int j = tile * LEAF; j < Math.min(cloud.size(), (tile + 1) * LEAF); j++) {
        double cost = cloud.cost(from, j);
        if (cost - potentials[j] <= lowest.bar()) {
          lowest.offer(cost - potentials[j], j, cost);
        }
      }
      return;
    }
    double[] below = tiles[level - 1];
    int left = 2 * tile;
    if ((left + 1) * stride >= below.length) {
      visit(level - 1, left, from, lowest);
      return;
    }
    double leftBound = bound(below, left * stride, from);
    double rightBound = bound(below, (left + 1) * stride, from);
    int first = leftBound <= rightBound ? left : left + 1;
    if (!skipping || Math.min(leftBound, rightBound) <= lowest.bar()) {
      visit(level - 1, first, from, lowest);
    }
    if (!skipping || Math.max(leftBound, rightBound) <= lowest.bar()) {
      visit(level - 1, first ^ 1, from, lowest);
    }
  }

  private double bound(double[] level, int at, double[] from) {
    double toBox = 0;
    double toCentre = 0;
    for (int axis = 0, k = at + 2; axis < dimensions; axis++, k += 3) {
      double offset = from[axis] - level[k];
      double outside = Math.abs(offset) - level[k + 1];
      toBox += outside > 0 ? cloud.term(outside) : 0;
      toCentre += cloud.term(offset);
    }
    double nearest = cloud.costOf(toBox);
    double bound = nearest - level[at] - ROUNDING * (nearest + Math.abs(level[at]));
    if (cloud.metric() == Metric.HAVERSINE || toCentre == 0) {
      return bound;
    }
    double cost = cloud.costOf(toCentre);
    double pull = curvature > 0 ? 2 * curvature : 1 / cost;
    boolean city = cloud.metric() == Metric.CITYBLOCK;
    double tilt = 0;
    for (int axis = 0, k = at + 2; axis < dimensions; axis++, k += 3) {
      double offset = from[axis] - level[k];
      tilt += Math.abs(level[k + 2] - (city ? Math.signum(offset) : pull * offset)) * level[k + 1];
    }
    double height = level[at + 1];
    double plane = cost + height - tilt - ROUNDING * (cost + Math.abs(height) + tilt);
    return plane > bound ? plane : bound;
  }

  private double[] describeLevel(int level) {
    long span = (long) LEAF << level;
    int count = (int) ((cloud.size() + span - 1) / span);
    double[] described = new double[count * stride];
    double[] heights = new double[(int) Math.min(span, cloud.size())];
    for (int tile = 0; tile < count; tile++) {
      int to = (int) Math.min(cloud.size(), (tile + 1) * span);
      describe((int) (tile * span), to, heights, described, tile * stride);
    }
    return described;
  }

  /** Fits the plane one axis after another. Any slope is valid, as the height is set last. */
  private void describe(int from, int to, double[] heights, double[] level, int at) {
    int count = to - from;
    level[at] = Double.NEGATIVE_INFINITY;
    for (int j = from; j < to; j++) {
      level[at] = Math.max(level[at], potentials[j]);
      heights[j - from] = -potentials[j];
    }
    for (int axis = 0, k = at + 2; axis < dimensions; axis++, k += 3) {
      double low = cloud.point(from)[axis];
      double high = low;
      for (int j = from; j < to; j++) {
        double x = cloud.point(j)[axis];
        low = x < low ? x : low;
        high = x > high ? x : high;
      }
      level[k] = low + (high - low) / 2;
      level[k + 1] = Math.max(high - level[k], level[k] - low) * (1 + ROUNDING);
      for (int j = from; j < to; j++) {
        double offset = cloud.point(j)[axis] - level[k];
        heights[j - from] += curvature * offset * offset;
      }
    }
    for (int round = 0; round < (count > 1024 ? 2 : 4) * dimensions; round++) {
      int k = at + 2 + 3 * (round % dimensions);
      level[k + 2] += removeSlope(from, count, round % dimensions, level[k], heights);
    }
    double height = Arrays.stream(heights, 0, count).min().orElseThrow();
    level[at + 1] = height - ROUNDING * Math.abs(level[at]);
  }

  private double removeSlope(int from, int count, int axis, double centre, double[] heights) {
    double sumX = 0;
    double sumY = 0;
    double sumXx = 0;
    double sumXy = 0;
    for (int j = 0; j < count; j++) {
      double x = cloud.point(from + j)[axis] - centre;
      double y = heights[j] - heights[0];
      sumX += x;
      sumY += y;
      sumXx += x * x;
      sumXy += x * y;
    }
    double spread = sumXx - sumX * sumX / count;
    double slope = spread > 0 ? (sumXy - sumX * sumY / count) / spread : 0;
    for (int j = 0; j < count; j++) {
      heights[j] -= slope * (cloud.point(from + j)[axis] - centre);
    }
    return slope;
  }
}
