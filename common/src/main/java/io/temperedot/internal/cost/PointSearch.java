package io.temperedot.internal.cost;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Finds a point's lowest reduced costs, cost − potential, in a cloud in {@link SpatialOrder}. It
 * skips the tiles that {@link TileBounds} rule out, which never changes what is found.
 */
public final class PointSearch implements Serializable {
  /** Beyond this, boxes rule out too little to beat a tiled pass. */
  public static final int MOST_DIMENSIONS = 6;

  private static final long serialVersionUID = 1;
  private static final int LEAF = 16;

  private final Metric metric;
  private final boolean skipping;
  private final int dimensions;

  /** Each point's coordinates, then its potential. */
  private final double[] points;

  /** From the leaves up to two halves. */
  private final TileBounds[] levels;

  /** Prepares a search. Without {@code skipping} it visits every point, for comparison. */
  public PointSearch(Cloud cloud, double[] potentials, boolean skipping) {
    this.skipping = skipping;
    metric = cloud.metric();
    dimensions = cloud.dimensions();
    points = new double[Math.multiplyExact(cloud.size(), dimensions + 1)];
    for (int j = 0; j < cloud.size(); j++) {
      System.arraycopy(cloud.point(j), 0, points, j * (dimensions + 1), dimensions);
      points[j * (dimensions + 1) + dimensions] = potentials[j];
    }
    levels = new TileBounds[32 - Integer.numberOfLeadingZeros((cloud.size() - 1) / LEAF)];
    IntStream.range(0, levels.length)
        .parallel()
        .forEach(level -> levels[level] = new TileBounds(cloud, potentials, (long) LEAF << level));
  }

  /** Offers every point that could be among the lowest. */
  public void find(double[] from, Lowest lowest) {
    visit(levels.length, 0, from, lowest);
  }

  private void visit(int level, int tile, double[] from, Lowest lowest) {
    if (level == 0) {
      offerLeaf(tile, from, lowest);
      return;
    }
    TileBounds below = levels[level - 1];
    int left = 2 * tile;
    if (left + 1 == below.count()) {
      visit(level - 1, left, from, lowest);
      return;
    }
    double leftBound = below.bound(left, from);
    double rightBound = below.bound(left + 1, from);
    boolean leftFirst = leftBound <= rightBound;
    if (!skipping || !((leftFirst ? leftBound : rightBound) > lowest.bar())) {
      visit(level - 1, leftFirst ? left : left + 1, from, lowest);
    }
    if (!skipping || !((leftFirst ? rightBound : leftBound) > lowest.bar())) {
      visit(level - 1, leftFirst ? left + 1 : left, from, lowest);
    }
  }

  private void offerLeaf(int leaf, double[] from, Lowest lowest) {
    int at = leaf * LEAF * (dimensions + 1);
    for (int j = leaf * LEAF; j < (leaf + 1) * LEAF && at < points.length; j++) {
      double sum = 0;
      for (int axis = 0; axis < dimensions; axis++) {
        sum += metric.term(from[axis] - points[at++]);
      }
      double cost = metric.costOf(sum);
      double reduced = cost - points[at++];
      if (reduced <= lowest.bar()) {
        lowest.offer(reduced, j, cost);
      }
    }
  }
}
