package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The auction algorithm with ε-scaling (Bertsekas, 1988), for as many rows as columns. It is far
 * quicker than the network simplex on large assignment problems, where pivots are degenerate and
 * their cycles long.
 */
public final class Auction {
  private static final double SCALING = 6;

  /**
   * After a round with fewer bids for each row, the assignment hardly changes, and ε falls faster.
   */
  private static final double FEW_BIDS = 1.6;

  /** So many rows look for their best columns side by side, and then bid in turn. */
  private static final int BATCH = 1 << 15;

  private static final int PER_THREAD = 1 << 10;
  private static final int FETCHED = 32;

  /** A round that takes more bids for each row is given up: there may be no assignment. */
  private static final int MOST_BIDS = 100;

  private static final int NOBODY = -1;

  private final int[] starts;
  private final int[] columns;
  private final double[] costs;
  private final double range;
  private final double[] prices;
  private final int[] owners;
  private double step;
  private long bids = Long.MAX_VALUE;

  /** No price is lower. */
  private double floor;

  /** By place in a batch: the row's best column, the price that it saw, and what it would add. */
  private final int[] wanted = new int[BATCH];

  private final double[] seen = new double[BATCH];
  private final double[] margins = new double[BATCH];

  /**
   * Row i may take the columns at the places from {@code starts[i]} to {@code starts[i + 1]}. These
   * are put in order of cost, in place.
   *
   * @param range the typical spread of a row's costs
   */
  public Auction(int[] starts, int[] columns, double[] costs, double range) {
    this.starts = starts;
    this.columns = columns;
    this.costs = costs;
    this.range = range;
    step = range;
    prices = new double[starts.length - 1];
    owners = new int[prices.length];
    IntStream.range(0, prices.length)
        .parallel()
        .forEach(row -> Vectors.sortFew(costs, columns, starts[row], starts[row + 1]));
  }

  /**
   * Goes on until each row has a column of its own whose cost + price is within ε of its lowest.
   *
   * @return false if none were found soon
   */
  public boolean refine(double epsilon) {
    if (columns.length < prices.length) {
      return false;
    }
    while (step > epsilon) {
      step =
          Math.max(epsilon, step / (bids < FEW_BIDS * prices.length ? SCALING * SCALING : SCALING));
      if (!assignAll(step)) {
        return false;
      }
    }
    return true;
  }

  /** By column. Not to be changed. */
  public double[] prices() {
    return prices;
  }

  /** The pair that each row has won, as its place. */
  public int[] won() {
    int[] places = new int[owners.length];
    for (int column = 0; column < owners.length; column++) {
      int at = starts[owners[column]];
      while (columns[at] != column) {
        at++;
      }
      places[owners[column]] = at;
    }
    return places;
  }

  /** The rows bid in waves, since the bids of one wave do not wait for each other's memory. */
  private boolean assignAll(double epsilon) {
    Arrays.fill(owners, NOBODY);
    int[] waiting = IntStream.range(0, owners.length).toArray();
    floor = Arrays.stream(prices).min().orElseThrow();
    int count = waiting.length;
    for (bids = 0; count > 0 && bids < (long) MOST_BIDS * owners.length; ) {
      bids += count;
      int outbid = 0;
      for (int first = 0; first < count; first += BATCH) {
        int size = Math.min(BATCH, count - first);
        lookAll(waiting, first, size);
        for (int k = 0; k < size; k++) {
          int loser = bid(waiting[first + k], k, epsilon);
          if (loser != NOBODY) {
            waiting[outbid++] = loser;
          }
        }
      }
      count = outbid;
    }
    return count == 0;
  }

  private void lookAll(int[] rows, int first, int size) {
    if (size < 2 * PER_THREAD) {
      look(rows, first, 0, size);
    } else {
      IntStream.rangeClosed(0, (size - 1) / PER_THREAD)
          .parallel()
          .forEach(
              part ->
                  look(rows, first, part * PER_THREAD, Math.min(size, (part + 1) * PER_THREAD)));
    }
  }

  private void look(int[] rows, int first, int from, int to) {
    for (int next = from; next < to; next += FETCHED) {
      int end = Math.min(to, next + FETCHED);
      // Without a branch on what is read, these rows' pairs are all fetched at the same time.
      for (int k = next; k < end; k++) {
        int at = Math.min(starts[rows[first + k]], columns.length - 1);
        seen[k] = costs[at] + prices[columns[at]];
      }
      for (int k = next; k < end; k++) {
        look(rows[first + k], k);
      }
    }
  }

  /** Finds a row's best column and its lead over the second, for a place in the batch. */
  private void look(int row, int place) {
    int best = NOBODY;
    double least = Double.POSITIVE_INFINITY;
    double second = Double.POSITIVE_INFINITY;
    for (int at = starts[row]; at < starts[row + 1] && costs[at] + floor < second; at++) {
      double value = costs[at] + prices[columns[at]];
      if (value < second) {
        second = value < least ? least : value;
        best = value < least ? columns[at] : best;
        least = value < least ? value : least;
      }
    }
    wanted[place] = best;
    seen[place] = best == NOBODY ? 0 : prices[best];
    margins[place] = Math.min(second - least, range);
  }

  /**
   * Raises the price of the row's best column, and returns the row that is left without one. Other
   * prices have only risen since it looked, so its bid holds unless that column's has too.
   */
  private int bid(int row, int place, double epsilon) {
    if (wanted[place] == NOBODY) {
      return row;
    }
    if (prices[wanted[place]] != seen[place]) {
      look(row, place);
    }
    int best = wanted[place];
    prices[best] += margins[place] + epsilon;
    int loser = owners[best];
    owners[best] = row;
    return loser;
  }
}
