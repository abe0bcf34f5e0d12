package io.temperedot.internal.cost.pricing;

import java.util.Arrays;

/**
 * Searches a k-d tree from one point after another, on one thread.
 *
 * <p>Under a plain distance, all points along the way that mass travels are nearly tied, so a
 * search meets hundreds of tiles, and a neighbour's meets the same. A tile's bound lies above a
 * plane in the searching point, so each tile keeps the plane of the last search that worked its
 * bound out.
 */
public final class Descent {
  static final int LEAF = 16;

  /** A plane that does not rule its tile out is believed for so many searches. */
  private static final int FRESH = 8;

  private final PricedPoints points;
  private final TileBounds[] levels;
  private final int dimensions;

  /** By level and tile: the last search for which the plane is fresh, its height and its slopes. */
  private final double[][] planes;

  private long searches;

  Descent(PricedPoints points, TileBounds[] levels) {
    this.points = points;
    this.levels = levels;
    dimensions = points.dimensions();
    planes = new double[points.metric().curvature() > 0 ? 0 : levels.length][];
    Arrays.setAll(planes, level -> new double[levels[level].count() * (dimensions + 2)]);
  }

  /** Offers every point that could be among the lowest. */
  public void find(double[] from, Lowest lowest) {
    searches++;
    points.offerEarlier(from, lowest);
    visit(levels.length, 0, from, lowest);
  }

  private void visit(int level, int tile, double[] from, Lowest lowest) {
    if (level == 0) {
      points.offer(from, tile * LEAF, Math.min(points.size(), (tile + 1) * LEAF), lowest);
      return;
    }
    int left = 2 * tile;
    if (left + 1 == levels[level - 1].count()) {
      visit(level - 1, left, from, lowest);
      return;
    }
    double bar = points.bar(from, lowest);
    double leftBound = bound(level - 1, left, from, bar);
    double rightBound = bound(level - 1, left + 1, from, bar);
    boolean leftFirst = leftBound <= rightBound;
    if (!((leftFirst ? leftBound : rightBound) > bar)) {
      visit(level - 1, leftFirst ? left : left + 1, from, lowest);
    }
    if (!((leftFirst ? rightBound : leftBound) > points.bar(from, lowest))) {
      visit(level - 1, leftFirst ? left + 1 : left, from, lowest);
    }
  }

  private double bound(int level, int tile, double[] from, double bar) {
    if (planes.length == 0) {
      return levels[level].bound(tile, from, bar, points.limitSum, null, 0);
    }
    double[] plane = planes[level];
    int at = tile * (dimensions + 2);
    if (plane[at] > 0) {
      double bound = plane[at + 1];
      for (int axis = 0; axis < dimensions; axis++) {
        bound += plane[at + 2 + axis] * from[axis];
      }
      if (bound > bar || searches <= plane[at]) {
        return bound;
      }
    }
    double bound = levels[level].bound(tile, from, bar, points.limitSum, plane, at + 1);
    if (Double.isFinite(bound)) {
      plane[at] = searches + FRESH;
    }
    return bound;
  }
}
