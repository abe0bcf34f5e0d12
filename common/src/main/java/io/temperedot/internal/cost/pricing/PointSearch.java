package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Row;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a point's lowest reduced costs, cost − potential, in a cloud in {@link SpatialOrder}. It
 * skips the tiles that {@link TileBounds} rule out, which never changes what is found.
 */
public final class PointSearch implements Pricer {
  private static final long serialVersionUID = 1;

  /** Within a caliper, a row's pairs are counted no further than any sparse plan needs. */
  private static final int MOST_COUNTED = 256;

  private final boolean sharing;
  private final boolean complete;
  private final PricedPoints points;
  private final int size;

  /** From the leaves up to two halves. Rows that share their search seldom need them. */
  private volatile TileBounds @Nullable [] levels;

  /**
   * Prepares a search.
   *
   * @param rows about how many points will search
   */
  public PointSearch(Cloud cloud, double[] potentials, long rows) {
    points = new PricedPoints(cloud, potentials);
    size = cloud.size();
    complete = cloud.isComplete();
    sharing = Strategy.sharesSearches(rows, size) && points.suitNeighboursAlike();
    levels = sharing ? null : levels();
  }

  private synchronized TileBounds[] levels() {
    TileBounds[] made = levels;
    if (made == null) {
      made =
          IntStream.range(0, 32 - Integer.numberOfLeadingZeros((size - 1) / Descent.LEAF))
              .parallel()
              .mapToObj(level -> new TileBounds(points, (long) Descent.LEAF << level))
              .toArray(TileBounds[]::new);
      levels = made;
    }
    return made;
  }

  @Override
  public String search() {
    return "tree";
  }

  @Override
  public Cursor open(CostStrip strip) {
    PointCosts costs = PointCosts.of(strip);
    Cloud rows = costs.rowPoints();
    Neighbourhoods shared = sharing ? new Neighbourhoods(costs, points) : null;
    return new Cursor() {
      private int row = strip.firstRow() - 1;

      @Override
      public void next() {
        row++;
      }

      private int[] earlier = {};
      private int earlierCount;
      private @Nullable Descent descent;

      private Descent own() {
        descent = descent == null ? descent() : descent;
        return descent;
      }

      /**
       * The row before is a neighbour, so what it kept gives this one a close bar from the start.
       */
      @Override
      public void offerTo(Lowest lowest) {
        double[] from = rows.point(row);
        if (shared != null && shared.offerTo(row, lowest)) {
          return;
        }
        double bar = lowest.bar();
        if (!lowest.full() && earlierCount >= lowest.capacity()) {
          double highest = Double.NEGATIVE_INFINITY;
          for (int k = 0; k < earlierCount; k++) {
            highest = Math.max(highest, points.reducedCost(from, earlier[k]));
          }
          bar = Math.min(highest, bar);
        }
        lowest.reset(lowest.capacity(), bar);
        own().find(from, lowest);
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
        if (complete) {
          return size;
        }
        Lowest within = new Lowest();
        within.reset(MOST_COUNTED);
        own().find(rows.point(row), within);
        return within.size();
      }
    };
  }

  /** A search for one thread. It is quickest if each point is a neighbour of the one before. */
  public Descent descent() {
    TileBounds[] made = levels;
    return new Descent(points, made == null ? levels() : made);
  }
}
