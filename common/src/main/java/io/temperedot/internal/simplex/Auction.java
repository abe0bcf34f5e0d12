package io.temperedot.internal.simplex;

import java.util.Arrays;
import java.util.Optional;

/**
 * The auction algorithm with ε-scaling (Bertsekas, 1988), for as many rows as columns. It gives the
 * network simplex its start on large assignment problems, where pivots are degenerate and their
 * cycles long.
 */
public final class Auction {
  private static final double SCALING = 6;

  /** A round that takes more bids for each row is given up: there may be no assignment. */
  private static final int MOST_BIDS = 100;

  private static final int NOBODY = -1;

  private final int[] starts;
  private final int[] columns;
  private final double[] costs;
  private final double[] prices;
  private final int[] owners;

  /** Row i may take the columns at the places from {@code starts[i]} to {@code starts[i + 1]}. */
  public Auction(int[] starts, int[] columns, double[] costs) {
    this.starts = starts;
    this.columns = columns;
    this.costs = costs;
    prices = new double[starts.length - 1];
    owners = new int[prices.length];
  }

  /**
   * Prices at which each row can have a column of its own whose cost + price is within ε of its
   * lowest. Empty if none were found soon.
   *
   * @param range the typical spread of a row's costs
   */
  public Optional<double[]> prices(double range, double epsilon) {
    for (double step = range; step > epsilon; ) {
      step = Math.max(epsilon, step / SCALING);
      if (!assignAll(step, range)) {
        return Optional.empty();
      }
    }
    return Optional.of(prices);
  }

  /** The rows bid in waves, since the bids of one wave do not wait for each other's memory. */
  private boolean assignAll(double epsilon, double range) {
    Arrays.fill(owners, NOBODY);
    int[] waiting = new int[owners.length];
    Arrays.setAll(waiting, row -> row);
    long left = (long) MOST_BIDS * owners.length;
    int count = waiting.length;
    while (count > 0 && left > 0) {
      left -= count;
      int outbid = 0;
      for (int k = 0; k < count; k++) {
        int loser = bid(waiting[k], epsilon, range);
        if (loser != NOBODY) {
          waiting[outbid++] = loser;
        }
      }
      count = outbid;
    }
    return count == 0;
  }

  /** Raises the price of the row's best column, and returns the row that is left without one. */
  private int bid(int row, double epsilon, double range) {
    int best = NOBODY;
    double least = Double.POSITIVE_INFINITY;
    double second = Double.POSITIVE_INFINITY;
    for (int at = starts[row]; at < starts[row + 1]; at++) {
      double value = costs[at] + prices[columns[at]];
      if (value < second) {
        second = value < least ? least : value;
        best = value < least ? columns[at] : best;
        least = value < least ? value : least;
      }
    }
    if (best == NOBODY) {
      return row;
    }
    prices[best] += Math.min(second - least, range) + epsilon;
    int loser = owners[best];
    owners[best] = row;
    return loser;
  }
}
