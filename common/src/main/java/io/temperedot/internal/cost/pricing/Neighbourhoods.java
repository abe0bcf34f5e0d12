package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.PointCosts;
import java.util.Arrays;

/**
 * The nested {@link Neighbourhood}s of the runs that hold a strip's current row. Where rows far
 * outnumber columns, a row finds its lowest among a few columns that it shares with its neighbours.
 */
final class Neighbourhoods {
  /** The shortest run has 2 to this power of rows, and each longer one four times as many. */
  private static final int SHORTEST = 5;

  /** More columns are searched faster than they are read. */
  private static final int MOST_READ = 256;

  private final PointCosts strip;
  private final Neighbourhood[] levels;

  /** By level: the run that it was filtered for, and for how many lowest. */
  private final int[] runs;

  private final int[] counts;

  Neighbourhoods(PointCosts strip, PricedPoints columns) {
    this.strip = strip;
    int bits = 32 - Integer.numberOfLeadingZeros(strip.rows());
    levels = new Neighbourhood[Math.max(1, (bits - SHORTEST + 1) / 2)];
    Arrays.setAll(levels, level -> new Neighbourhood(columns));
    runs = new int[levels.length];
    counts = new int[levels.length];
  }

  /** Offers some of a row's pairs, and tells whether no other could be among the lowest. */
  boolean offerTo(int row, Lowest lowest) {
    if (2 * lowest.capacity() > MOST_READ) {
      return false;
    }
    if (!serves(0, row, lowest.capacity())) {
      refresh(row, lowest.capacity());
    }
    if (levels[0].size() > MOST_READ) {
      return false;
    }
    double[] point = strip.rowPoints().point(row);
    levels[0].offerTo(point, lowest);
    for (Neighbourhood level : levels) {
      if (!level.covered(point, lowest)) {
        return false;
      }
    }
    return true;
  }

  private boolean serves(int level, int row, int count) {
    return runs[level] == row >> (SHORTEST + 2 * level) && counts[level] >= count;
  }

  /** Longer runs keep more, so that they last through rows that ask for more than the first did. */
  private void refresh(int row, int count) {
    int stale = 1;
    while (stale < levels.length && !serves(stale, row, count)) {
      stale++;
    }
    for (int level = stale - 1; level >= 0; level--) {
      int shift = SHORTEST + 2 * level;
      runs[level] = row >> shift;
      counts[level] = level == 0 ? count + count / 4 + 1 : 2 * count + 2;
      levels[level].filter(
          level + 1 == levels.length ? null : levels[level + 1],
          strip.rowPoints(),
          Math.max(strip.firstRow(), runs[level] << shift),
          (int) Math.min(strip.firstRow() + strip.rows(), runs[level] + 1L << shift),
          counts[level]);
    }
    if (levels[0].size() <= MOST_READ) {
      levels[0].sort();
    }
  }
}
