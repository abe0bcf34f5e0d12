package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;

/**
 * Arcs from rows to columns, with their flows. The rows are the first nodes and the columns follow.
 * Arcs are added row by row, and an arc's numbers lie side by side, since arcs are visited at
 * random.
 */
public final class Bipartite {
  private static final int WORDS = 4;
  private static final int FETCHED_ARCS = 16;

  final int rows;
  final int nodes;
  private final int[] starts;
  private final long[] words;
  private int count;
  private int ended;

  /**
   * By column, each arc's tail, number (−1 if it has no limit) and cost; and where those of a
   * column begin.
   */
  private long[] incoming = {};

  private int[] firstIncoming = {};

  /** A network with room for so many arcs. */
  public Bipartite(int rows, int columns, int arcs) {
    this.rows = rows;
    nodes = rows + columns;
    starts = new int[rows + 1];
    words = new long[Math.multiplyExact(WORDS, arcs + 1)];
  }

  /** Adds an arc from the current row to a column's node, with room for so much more flow. */
  public void add(int head, double cost, long room, long flow) {
    int at = WORDS * count++;
    words[at] = (long) ended << 32 | head;
    words[at + 1] = Double.doubleToRawLongBits(cost);
    words[at + 2] = room;
    words[at + 3] = flow;
  }

  public void endRow() {
    starts[++ended] = count;
  }

  public int count() {
    return count;
  }

  /** A row's arcs are those from its start up to the next row's. */
  public int start(int row) {
    return starts[row];
  }

  public int tail(int arc) {
    return (int) (words[WORDS * arc] >>> 32);
  }

  public int head(int arc) {
    return (int) words[WORDS * arc];
  }

  public double cost(int arc) {
    return Double.longBitsToDouble(words[WORDS * arc + 1]);
  }

  public long room(int arc) {
    return words[WORDS * arc + 2];
  }

  public long flow(int arc) {
    return words[WORDS * arc + 3];
  }

  void push(int arc, long amount) {
    words[WORDS * arc + 2] -= amount;
    words[WORDS * arc + 3] += amount;
  }

  /** A column's arcs are listed from this place up to the next column's. */
  int firstIncoming(int node) {
    return firstIncoming[node - rows];
  }

  /** Only an arc with a limit is looked up. */
  boolean incomingHasRoom(int place) {
    int arc = (int) incoming[2 * place];
    return arc < 0 || room(arc) > 0;
  }

  int incomingTail(int place) {
    return (int) (incoming[2 * place] >>> 32);
  }

  double incomingCost(int place) {
    return Double.longBitsToDouble(incoming[2 * place + 1]);
  }

  /** Lists the arcs by column, after the last has been added, unless that has been done. */
  void index() {
    if (firstIncoming.length > 0) {
      return;
    }
    firstIncoming = new int[nodes - rows + 1];
    for (int arc = 0; arc < count; arc++) {
      firstIncoming[head(arc) - rows]++;
    }
    Vectors.accumulate(firstIncoming);
    incoming = new long[2 * count + 2];
    for (int arc = count - 1; arc >= 0; arc--) {
      int at = 2 * --firstIncoming[head(arc) - rows];
      incoming[at] =
          (long) tail(arc) << 32
              | (room(arc) + flow(arc) == NetworkSimplex.UNLIMITED ? 0xFFFFFFFFL : arc);
      incoming[at + 1] = words[WORDS * arc + 1];
    }
  }

  /** How many arcs each node has. */
  int[] degrees() {
    int[] degrees = new int[nodes];
    for (int arc = 0; arc < count; arc++) {
      degrees[tail(arc)]++;
      degrees[head(arc)]++;
    }
    return degrees;
  }

  /**
   * Brings some rows' arcs into the cache, with the numbers of their heads. A read from memory
   * takes as long as dozens that run side by side, and they do so only while none waits for
   * another. So each loop here takes one step for all rows.
   *
   * @return a sum without meaning, which the caller must store lest the reads be left out
   */
  double fetch(int[] some, int from, int to, double[] ofHeads) {
    long sum = 0;
    for (int k = from; k < to; k++) {
      sum += starts[some[k]];
    }
    for (int k = from; k < to; k++) {
      int first = starts[some[k]];
      int last = Math.min(starts[some[k] + 1], first + FETCHED_ARCS);
      for (int arc = first; arc <= last; arc += 2) {
        sum += head(arc);
      }
    }
    for (int k = from; k < to; k++) {
      int first = starts[some[k]];
      int last = Math.min(starts[some[k] + 1], first + FETCHED_ARCS);
      for (int arc = first; arc < last; arc++) {
        sum += Double.doubleToRawLongBits(ofHeads[head(arc)]);
      }
    }
    return (double) sum;
  }

  /** The same for some columns' incoming arcs, with two numbers of their tails. */
  double fetchIncoming(int[] some, int count, double[] ofTails, int[] more) {
    long sum = 0;
    for (int k = 0; k < count; k++) {
      sum += firstIncoming(some[k]);
    }
    for (int k = 0; k < count; k++) {
      int first = firstIncoming(some[k]);
      int last = Math.min(firstIncoming(some[k] + 1), first + FETCHED_ARCS);
      sum += incomingTail(first) + incomingTail((first + last) >>> 1) + incomingTail(last);
    }
    for (int k = 0; k < count; k++) {
      int first = firstIncoming(some[k]);
      int last = Math.min(firstIncoming(some[k] + 1), first + FETCHED_ARCS);
      for (int at = first; at < last; at++) {
        sum += Double.doubleToRawLongBits(ofTails[incomingTail(at)]) + more[incomingTail(at)];
      }
    }
    return (double) sum;
  }

  /** The ways in which flow can change, at a reduced cost of at most the slack. */
  Digraph residual(double[] prices, double slack, boolean backwards) {
    Digraph graph = new Digraph(nodes);
    for (int arc = 0; arc < count; arc++) {
      int from = backwards ? head(arc) : tail(arc);
      int to = backwards ? tail(arc) : head(arc);
      if (room(arc) > 0 && cost(arc) + prices[head(arc)] - prices[tail(arc)] <= slack) {
        graph.add(from, to);
      }
      if (flow(arc) > 0 && prices[tail(arc)] - cost(arc) - prices[head(arc)] <= slack) {
        graph.add(to, from);
      }
    }
    return graph;
  }
}
