package io.temperedot.internal.cost;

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
    refresh(0, row, lowest.capacity());
    if (levels[0].size() > MOST_READ) {
      return false;
    }
    double[] point = strip.rowPoints().point(row);
    levels[0].offerTo(point, lowest);
    for (Neighbourhood level : levels) {
      if (!level.covered(point, lowest.bar())) {
        return false;
      }
    }
    return true;
  }

  /** Longer runs keep more, so that they last through rows that ask for more than the first did. */
  private void refresh(int level, int row, int count) {
    int shift = SHORTEST + 2 * level;
    if (runs[level] == row >> shift && counts[level] >= count) {
      return;
    }
    boolean top = level + 1 == levels.length;
    if (!top) {
      refresh(level + 1, row, count);
    }
    runs[level] = row >> shift;
    counts[level] = level == 0 ? count + count / 4 + 1 : 2 * count + 2;
    levels[level].filter(
        top ? null : levels[level + 1],
        strip.rowPoints(),
        Math.max(strip.firstRow(), runs[level] << shift),
        (int) Math.min(strip.firstRow() + strip.rows(), runs[level] + 1L << shift),
        counts[level]);
    if (level == 0 && levels[0].size() <= MOST_READ) {
      levels[0].sort();
    }
  }
}
