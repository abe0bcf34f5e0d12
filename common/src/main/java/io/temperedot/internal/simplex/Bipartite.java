package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;

/**
 * Arcs from rows to columns, with their flows. The rows are the first nodes and the columns follow.
 * Arcs are added row by row, and an arc's numbers lie side by side, since arcs are visited at
 * random.
 */
public final class Bipartite {
  private static final int WORDS = 4;
  private static final int FETCHED_ARCS = 16;
  private static final int RUN = 256;
  private static final int MOST_PARTS = 4;

  final int rows;
  final int nodes;
  private final int[] starts;
  private final long[] words;
  private final int[] columnDegrees;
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
    columnDegrees = new int[columns];
    words = new long[Math.multiplyExact(WORDS, arcs + 1)];
  }

  /** Adds an arc from the current row to a column's node, with room for so much more flow. */
  public void add(int head, double cost, long room, long flow) {
    int at = WORDS * count++;
    words[at] = (long) ended << 32 | head;
    words[at + 1] = Double.doubleToRawLongBits(cost);
    words[at + 2] = room;
    words[at + 3] = flow;
    columnDegrees[head - rows]++;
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
    System.arraycopy(columnDegrees, 0, firstIncoming, 1, nodes - rows);
    Vectors.accumulate(firstIncoming);
    incoming = new long[2 * count + 2];
    int[] next = firstIncoming.clone();
    // Each thread fills the lists of its own columns, so their order does not depend on the
    // threads.
    int parts = Math.min(MOST_PARTS, ForkJoinPool.getCommonPoolParallelism() + 1);
    long columns = nodes - rows;
    IntStream.range(0, parts)
        .parallel()
        .forEach(
            part ->
                index((int) (columns * part / parts), (int) (columns * (part + 1) / parts), next));
  }

  /** Works in steps, for the reason given at {@link #fetch}. */
  private void index(int fromColumn, int toColumn, int[] next) {
    int[] own = new int[RUN];
    int[] places = new int[RUN];
    for (int first = 0; first < count; first += RUN) {
      int size = 0;
      for (int arc = first; arc < Math.min(count, first + RUN); arc++) {
        own[size] = arc;
        size += ~(head(arc) - rows - fromColumn) >>> 31 & (head(arc) - rows - toColumn) >>> 31;
      }
      for (int k = 0; k < size; k++) {
        places[k] = 2 * next[head(own[k]) - rows]++;
      }
      for (int k = 0; k < size; k++) {
        int arc = own[k];
        boolean unlimited = room(arc) + flow(arc) == NetworkSimplex.UNLIMITED;
        incoming[places[k]] = (long) tail(arc) << 32 | (unlimited ? 0xFFFFFFFFL : arc);
        incoming[places[k] + 1] = words[WORDS * arc + 1];
      }
    }
  }

  /** How many arcs a node has. */
  int degree(int node) {
    return node < rows ? starts[node + 1] - starts[node] : columnDegrees[node - rows];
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
    double[] reduced = new double[RUN];
    for (int first = 0; first < count; first += RUN) {
      int size = Math.min(RUN, count - first);
      for (int k = 0, arc = first; k < size; k++, arc++) {
        reduced[k] = cost(arc) + prices[head(arc)] - prices[tail(arc)];
      }
      for (int k = 0, arc = first; k < size; k++, arc++) {
        int from = backwards ? head(arc) : tail(arc);
        int to = backwards ? tail(arc) : head(arc);
        if (reduced[k] <= slack && room(arc) > 0) {
          graph.add(from, to);
        }
        if (flow(arc) > 0 && -reduced[k] <= slack) {
          graph.add(to, from);
        }
      }
    }
    return graph;
  }
}
