package io.temperedot.internal.simplex;

import java.util.Arrays;

/**
 * Raises all prices at once by their distance to the nearest column that lacks flow (Goldberg,
 * 1997). Single bids would get there in steps of ε. The distances are Dijkstra's, on a radix heap
 * (Ahuja, Mehlhorn, Orlin and Tarjan, 1990).
 */
final class PriceUpdate {
  /** Lengths are rounded down to whole steps, of which ε has so many. */
  private static final double STEPS = 16;

  private static final long LONGEST = 1L << 30;
  private static final int FETCHED = 32;
  private static final int FAR = Integer.MAX_VALUE;

  private final Bipartite arcs;
  private final long[] excesses;
  private final double[] prices;
  private final double epsilon;
  private final double perStep;
  private final int[] distances;

  /** Distance and node, by the highest bit in which the distance differs from the present one. */
  private final long[][] buckets = new long[Integer.SIZE][16];

  private final int[] sizes = new int[Integer.SIZE];
  private final int[] rows = new int[FETCHED];
  private final int[] columns = new int[FETCHED];
  private final double[] fetched = new double[2];
  private int present;
  private long work;

  PriceUpdate(Bipartite arcs, long[] excesses, double[] prices, double epsilon) {
    this.arcs = arcs;
    arcs.index();
    this.excesses = excesses;
    this.prices = prices;
    this.epsilon = epsilon;
    perStep = STEPS / epsilon;
    distances = new int[arcs.nodes];
    Arrays.fill(distances, FAR);
  }

  /**
   * Raises the prices, and returns the highest that is finite. If some excess has no way to go, all
   * nodes without one get the price +∞.
   */
  double raise() {
    boolean all = search();
    double highest = 0;
    for (int node = 0; node < prices.length; node++) {
      if (distances[node] == FAR && !all) {
        prices[node] = Double.POSITIVE_INFINITY;
      } else if (prices[node] < Double.POSITIVE_INFINITY) {
        prices[node] += Math.min(distances[node], present) / perStep;
        highest = prices[node] > highest ? prices[node] : highest;
      }
    }
    return highest;
  }

  long scanned() {
    return work;
  }

  /** Whether some distances were too long to be counted. */
  boolean wasCutShort() {
    return present == LONGEST;
  }

  /** Stops when it has reached every excess, and tells whether it has. */
  private boolean search() {
    int waiting = 0;
    for (int node = 0; node < excesses.length; node++) {
      waiting += excesses[node] > 0 && prices[node] < Double.POSITIVE_INFINITY ? 1 : 0;
      if (excesses[node] < 0) {
        reach(node, 0);
      }
    }
    long[] wave = new long[16];
    while (waiting > 0 && advance()) {
      long[] spare = wave;
      wave = buckets[0];
      buckets[0] = spare;
      int size = sizes[0];
      sizes[0] = 0;
      for (int k = 0; k < size; k++) {
        if (k % FETCHED == 0) {
          fetch(wave, k, Math.min(size, k + FETCHED));
        }
        int node = (int) wave[k];
        if (distances[node] == present) {
          waiting -= node < arcs.rows && excesses[node] > 0 ? 1 : 0;
          scan(node);
        }
      }
    }
    return waiting == 0;
  }

  private void fetch(long[] wave, int from, int to) {
    int rowCount = 0;
    int columnCount = 0;
    long sum = 0;
    for (int k = from; k < to; k++) {
      int node = (int) wave[k];
      rows[rowCount] = node;
      columns[columnCount] = node;
      rowCount += node < arcs.rows ? 1 : 0;
      columnCount += node < arcs.rows ? 0 : 1;
      sum += distances[node] + Double.doubleToRawLongBits(prices[node]) + excesses[node];
    }
    fetched[0] = (double) sum + arcs.fetchIncoming(columns, columnCount, prices, distances);
    fetched[1] = arcs.fetch(rows, 0, rowCount, prices);
  }

  private void scan(int node) {
    double price = prices[node];
    work++;
    if (node < arcs.rows) {
      for (int arc = arcs.start(node); arc < arcs.start(node + 1); arc++) {
        if (arcs.flow(arc) > 0) {
          reach(arcs.head(arc), after(price + epsilon - arcs.cost(arc) - prices[arcs.head(arc)]));
        }
      }
      return;
    }
    for (int at = arcs.firstIncoming(node); at < arcs.firstIncoming(node + 1); at++) {
      int row = arcs.incomingTail(at);
      int distance = after(arcs.incomingCost(at) + price - prices[row]);

      if (distance < distances[row] && arcs.incomingHasRoom(at)) {
        reach(row, distance);
      }
    }
  }

  private int after(double length) {
    return (int)
        Math.min(LONGEST, present + Math.min(LONGEST, Math.max(0, (long) (length * perStep))));
  }

  private void reach(int node, int distance) {
    if (distance < distances[node]) {
      distances[node] = distance;
      file((long) distance << 32 | node);
    }
  }

  private void file(long entry) {
    int bucket = Integer.SIZE - Integer.numberOfLeadingZeros((int) (entry >> 32) ^ present);
    if (sizes[bucket] == buckets[bucket].length) {
      buckets[bucket] = Arrays.copyOf(buckets[bucket], 2 * sizes[bucket]);
    }
    buckets[bucket][sizes[bucket]++] = entry;
  }

  /** Goes on to the lowest distance that is filed, if there is one. */
  private boolean advance() {
    for (int bucket = 1; sizes[0] == 0 && bucket < sizes.length; bucket++) {
      long[] entries = buckets[bucket];
      int size = sizes[bucket];
      sizes[bucket] = 0;
      long least = Long.MAX_VALUE;
      for (int k = 0; k < size; k++) {
        least = Math.min(least, entries[k]);
      }
      present = size > 0 ? (int) (least >> 32) : present;
      for (int k = 0; k < size; k++) {
        file(entries[k]);
      }
    }
    return sizes[0] > 0;
  }
}
