package io.temperedot.internal.simplex;

import java.util.Arrays;

/**
 * Looks for prices that prove a flow optimal, by raising ones that nearly do. This is the method of
 * Bellman and Ford with subtree disassembly (Tarjan, 1981), which stops at the first negative
 * cycle.
 */
final class ExactPrices {
  /** The search is given up after so many scans of all arcs. */
  private static final int MOST_SCANS = 30;

  private static final int FETCHED = 32;
  private static final int LOOSE = -1;

  private final Bipartite arcs;
  private final Heaps links;
  private final double[] prices;
  private final double tolerance;

  /** The forest of who raised whom, as a ring in preorder. A loose node will be raised again. */
  private final int[] next;

  private final int[] previous;
  private final int[] depths;
  private final boolean[] waits;
  private final NodeQueue queue;
  private final int[] rows = new int[FETCHED];
  private final int[] columns = new int[FETCHED];
  private final double[] fetched = new double[1];
  private long work;

  private ExactPrices(Bipartite arcs, Heaps links, double[] prices, double tolerance) {
    this.arcs = arcs;
    this.links = links;
    this.prices = prices;
    this.tolerance = tolerance;
    int nodes = arcs.nodes;
    next = new int[nodes];
    previous = new int[nodes];
    depths = new int[nodes];
    waits = new boolean[nodes];
    queue = new NodeQueue(nodes);
    Arrays.setAll(next, node -> node + 1 == nodes ? 0 : node + 1);
    Arrays.setAll(previous, node -> (node == 0 ? nodes : node) - 1);
  }

  /** Changes the prices, and tells whether no reduced cost is now below −tolerance. */
  static boolean find(Bipartite arcs, Heaps links, double[] prices, double tolerance) {
    return new ExactPrices(arcs, links, prices, tolerance).search();
  }

  private boolean search() {
    for (int row = 0; row < arcs.rows; row++) {
      double paid = Double.NEGATIVE_INFINITY;
      for (int arc = arcs.start(row); arc < arcs.start(row + 1); arc++) {
        paid = arcs.flow(arc) > 0 ? Math.max(paid, arcs.cost(arc) + prices[arcs.head(arc)]) : paid;
      }
      prices[row] = paid > Double.NEGATIVE_INFINITY ? paid : prices[row];
    }
    // The first few rows are followed to the end, and so on, which finds a cycle soon.
    for (int row = 0; row < arcs.rows; row++) {
      enter(row);
      if ((Integer.bitCount(row) == 1 && Integer.numberOfTrailingZeros(row) % 3 == 0) && !drain()) {
        return false;
      }
    }
    return drain();
  }

  private boolean drain() {
    for (int turn = 0; queue.size() > 0; turn--) {
      if (turn == 0) {
        turn = fetch();
      }
      int node = queue.remove();
      waits[node] = false;
      if (work > (long) MOST_SCANS * arcs.count() || (depths[node] != LOOSE && !scan(node))) {
        return false;
      }
    }
    return true;
  }

  /** Reads ahead for the next nodes in the queue, and returns for how many. */
  private int fetch() {
    int count = Math.min(FETCHED, queue.size());
    int rowCount = 0;
    int columnCount = 0;
    long sum = 0;
    for (int k = 0; k < count; k++) {
      int node = queue.get(k);
      rows[rowCount] = node;
      columns[columnCount] = node;
      rowCount += node < arcs.rows ? 1 : 0;
      columnCount += node < arcs.rows ? 0 : 1;
      sum += glance(node);
    }
    links.fetchTops(columns, columnCount);
    for (int k = 0; k < columnCount; k++) {
      columns[k] = arcs.tail(columns[k]);
    }
    for (int k = 0; k < columnCount; k++) {
      sum += glance(columns[k]);
    }
    fetched[0] = (double) sum + arcs.fetch(rows, 0, rowCount, prices);
    return count;
  }

  private long glance(int node) {
    return depths[node]
        + next[node]
        + previous[node]
        + (waits[node] ? 1 : 0)
        + Double.doubleToRawLongBits(prices[node]);
  }

  private void enter(int node) {
    if (!waits[node]) {
      waits[node] = true;
      queue.add(node);
    }
  }

  private boolean scan(int node) {
    boolean row = node < arcs.rows;
    int count = row ? arcs.start(node + 1) - arcs.start(node) : links.size(node);
    work += count;
    for (int k = 0; k < count; k++) {
      int arc = row ? arcs.start(node) + k : links.arc(node, k);
      if (!row || arcs.room(arc) > 0) {
        int other = row ? arcs.head(arc) : arcs.tail(arc);
        double price = prices[node] + (row ? -arcs.cost(arc) : arcs.cost(arc));
        double rise = price - prices[other];
        if (rise > 0 && (rise > tolerance || depths[other] == LOOSE)) {
          if (!hang(other, node)) {
            return false;
          }
          prices[other] = price;
        }
      }
    }
    return true;
  }

  /** Puts a node under a parent and loosens its descendants; false if the parent is among them. */
  private boolean hang(int node, int parent) {
    if (depths[node] != LOOSE) {
      int after = next[node];
      for (; depths[after] > depths[node]; after = next[after]) {
        if (after == parent) {
          return false;
        }
        depths[after] = LOOSE;
      }
      join(previous[node], after);
    }
    join(node, next[parent]);
    join(parent, node);
    depths[node] = depths[parent] + 1;
    enter(node);
    return true;
  }

  private void join(int before, int after) {
    next[before] = after;
    previous[after] = before;
  }
}
