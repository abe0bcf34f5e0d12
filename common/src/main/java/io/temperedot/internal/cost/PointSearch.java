package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Row;
import java.util.stream.IntStream;

/**
 * Finds a point's lowest reduced costs, cost − potential, in a cloud in {@link SpatialOrder}. It
 * skips the tiles that {@link TileBounds} rule out, which never changes what is found.
 */
final class PointSearch implements Pricer {
  /** Beyond this, boxes rule out too little to beat a tiled pass. */
  static final int MOST_DIMENSIONS = 6;

  private static final long serialVersionUID = 1;
  private static final int LEAF = 16;

  /** Within a caliper, a row's pairs are counted no further than any sparse plan needs. */
  private static final int MOST_COUNTED = 256;

  private final Metric metric;
  private final boolean skipping;

  /** The caliper, and a sum above which every pair is beyond it. */
  private final double limit;

  private final double limitSum;
  private final int dimensions;

  /** Each point's coordinates, then its potential. */
  private final double[] points;

  /** From the leaves up to two halves. */
  private final TileBounds[] levels;

  /** Prepares a search. Without {@code skipping} it visits every point, for comparison. */
  PointSearch(Cloud cloud, double[] potentials, boolean skipping) {
    this.skipping = skipping;
    metric = cloud.metric();
    limit = cloud.rule().limit();
    limitSum = metric.mostSum(TileBounds.raised(limit, 0));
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

  @Override
  public Cursor open(CostStrip strip) {
    PointCosts costs = PointCosts.of(strip);
    Cloud rows = costs.rowPoints();
    return new Cursor() {
      private int row = strip.firstRow() - 1;

      @Override
      public void next() {
        row++;
      }

      private int[] earlier = {};
      private int earlierCount;

      /**
       * The row before is a neighbour, so what it kept gives this one a close bar from the start.
       */
      @Override
      public void offerTo(Lowest lowest) {
        double[] from = rows.point(row);
        if (earlierCount >= lowest.capacity()) {
          double highest = Double.NEGATIVE_INFINITY;
          for (int k = 0; k < earlierCount; k++) {
            int at = earlier[k] * (dimensions + 1);
            double cost = metric.costOf(sum(from, at));
            highest =
                Math.max(
                    highest,
                    cost <= limit ? cost - points[at + dimensions] : Double.POSITIVE_INFINITY);
          }
          lowest.reset(lowest.capacity(), Math.min(highest, lowest.bar()));
        }
        find(from, lowest);
        earlierCount = lowest.size();
        earlier = earlier.length < earlierCount ? new int[2 * earlierCount] : earlier;
        for (int k = 0; k < earlierCount; k++) {
          earlier[k] = lowest.position(k);
        }
      }

      @Override
      public void addPair(int random, Row into) {
        Cloud columns = costs.columnPoints();
        int j = random % columns.size();
        double cost = columns.cost(rows.point(row), j);
        if (Double.isFinite(cost)) {
          into.add(j, cost, 0);
        }
      }

      @Override
      public int allowed() {
        if (Double.isInfinite(limit)) {
          return points.length / (dimensions + 1);
        }
        Lowest within = new Lowest();
        within.reset(MOST_COUNTED);
        find(rows.point(row), within);
        return within.size();
      }
    };
  }

  /** Offers every point that could be among the lowest. */
  void find(double[] from, Lowest lowest) {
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
    double leftBound = below.bound(left, from, lowest.bar(), limitSum);
    double rightBound = below.bound(left + 1, from, lowest.bar(), limitSum);
    boolean leftFirst = leftBound <= rightBound;
    if (!skipping || !((leftFirst ? leftBound : rightBound) > lowest.bar())) {
      visit(level - 1, leftFirst ? left : left + 1, from, lowest);
    }
    if (!skipping || !((leftFirst ? rightBound : leftBound) > lowest.bar())) {
      visit(level - 1, leftFirst ? left + 1 : left, from, lowest);
    }
  }

  private double sum(double[] from, int at) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      sum += metric.term(from[axis] - points[at + axis]);
    }
    return sum;
  }

  private void offerLeaf(int leaf, double[] from, Lowest lowest) {
    int at = leaf * LEAF * (dimensions + 1);
    for (int j = leaf * LEAF; j < (leaf + 1) * LEAF && at < points.length; j++) {
      double sum = sum(from, at);
      double potential = points[at + dimensions];
      at += dimensions + 1;
      double bar = lowest.bar();
      if (sum <= limitSum && sum <= metric.mostSum(TileBounds.raised(bar, potential))) {
        double cost = metric.costOf(sum);
        if (cost - potential <= bar && cost <= limit) {
          lowest.offer(cost - potential, j, cost);
        }
      }
    }
  }
}
