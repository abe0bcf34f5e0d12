package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A basis cut into cells of neighbouring nodes, which share only the root. With the flow between
 * them held still, each cell is a network of its own, with a feasible basis. So the cells can pivot
 * side by side, on short cycles and in the processor's cache. This is domain decomposition
 * (Bonafini and Schmitzer, 2021).
 *
 * <p>The ordered nodes are cut into runs, and each other node goes with its parent. A node whose
 * parent is in another cell hangs by its empty artificial arc instead.
 */
final class Cells implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * How the ordered nodes are cut. They fall into three or four runs, the quarters of a k-d tree.
   */
  enum Split {
    /** Each run is a cell, which may be cut again. */
    QUARTERS,
    /** The first two runs are one cell, and the others another. */
    HALVES,
    /** Every second run is in one cell, so these borders cross those of the halves. */
    ACROSS;

    private byte cellOf(int run) {
      return (byte) (this == QUARTERS ? run : this == HALVES ? run / 2 : run % 2);
    }
  }

  private static final byte NONE = -1;

  private final Arcs arcs;
  private final int root;
  private final int ordered;
  private final Split split;
  private final int count;
  private final byte[] ofNode;
  private final byte[] ofArc;

  /** By node, its number within its cell. */
  private final int[] numbers;

  private final int[] nodeCounts;
  private final int[] arcCounts;

  /** The tree of all cells: by node, the arc above it and that arc's flow. */
  private final int[] above;

  private final long[] flows;

  /** The nodes that were cut off their parents. */
  private final int[] cut;

  /** Runs are a power of two long, as the cells of a k-d tree are. */
  Cells(Arcs arcs, SpanningTree tree, int ordered, Split split) {
    this.split = split;
    this.arcs = arcs;
    this.ordered = ordered;
    root = tree.root;
    int run = Integer.highestOneBit((ordered - 1) / 4) * 2;
    count = split == Split.QUARTERS ? (ordered - 1) / run + 1 : 2;
    ofNode = new byte[root + 1];
    ofArc = new byte[arcs.count];
    numbers = new int[root];
    nodeCounts = new int[count];
    arcCounts = new int[count];
    above = tree.arcs.clone();
    flows = new long[root];
    int[] spare = spareArcs();
    assignNodes(tree, run, spare);
    cut =
        IntStream.range(0, root)
            .filter(
                node -> tree.parents[node] != root && ofNode[node] != ofNode[tree.parents[node]])
            .toArray();
    for (int node = 0; node < root; node++) {
      numbers[node] = nodeCounts[ofNode[node]]++;
      flows[node] = tree.flowAbove(node, arcs);
    }
    for (int node : cut) {
      above[node] = spare[node];
      flows[node] = 0;
    }
    for (int arc = 0; arc < arcs.count; arc++) {
      byte one = ofNode[arcs.tails[arc]];
      byte other = ofNode[arcs.heads[arc]];
      ofArc[arc] = one == other || other == NONE ? one : one == NONE ? other : NONE;
      if (ofArc[arc] != NONE) {
        arcCounts[ofArc[arc]]++;
      }
    }
  }

  int count() {
    return count;
  }

  /** By node, its artificial arc if that can take flow to the root; otherwise −1. */
  private int[] spareArcs() {
    int[] spare = new int[root];
    Arrays.fill(spare, -1);
    for (int arc = 0; arc < arcs.count; arc++) {
      if (arcs.flags[arc] == Arcs.ARTIFICIAL && arcs.heads[arc] == root) {
        spare[arcs.tails[arc]] = arc;
      }
    }
    return spare;
  }

  /** A node that is neither ordered nor has a parent goes with the tail of its cheapest arc. */
  private void assignNodes(SpanningTree tree, int run, int[] spare) {
    double[] potentials = tree.potentials.all();
    double[] lowest = Vectors.filled(root + 1, Double.POSITIVE_INFINITY);
    for (int arc = 0; arc < arcs.count; arc++) {
      int head = arcs.destination(arc);
      int tail = arcs.origin(arc);
      if (tail < ordered && tree.parents[head] == root) {
        double reduced =
            Math.abs(
                arcs.residues[arc] + potentials[arcs.tails[arc]] - potentials[arcs.heads[arc]]);
        if (reduced < lowest[head]) {
          lowest[head] = reduced;
          ofNode[head] = split.cellOf(tail / run);
        }
      }
    }
    int[] order = tree.postorder();
    for (int k = order.length - 1; k >= 0; k--) {
      int node = order[k];
      boolean top = tree.parents[node] == root;
      if (node < ordered && (top || spare[node] >= 0)) {
        ofNode[node] = split.cellOf(node / run);
      } else if (!top) {
        ofNode[node] = ofNode[tree.parents[node]];
      }
    }
    ofNode[root] = NONE;
  }

  /** One cell as a network of its own. */
  Cell copy(int cell) {
    int size = nodeCounts[cell];
    int[] ownAbove = new int[size + 1];
    long[] ownFlows = new long[size];
    int ownOrdered = 0;
    Arcs own = new Arcs(arcCounts[cell]);
    own.residues = new double[arcCounts[cell]];
    for (int arc = 0; arc < ofArc.length; arc++) {
      if (ofArc[arc] == cell) {
        int tail = arcs.tails[arc];
        int head = arcs.heads[arc];
        int k =
            own.add(
                tail == root ? size : numbers[tail],
                head == root ? size : numbers[head],
                0,
                arcs.capacities[arc],
                arcs.flags[arc]);
        own.residues[k] = arcs.residues[arc];
        if (above[tail] == arc || above[head] == arc) {
          int node = above[tail] == arc ? tail : head;
          ownAbove[numbers[node]] = k;
          ownFlows[numbers[node]] = flows[node];
          ownOrdered += node < ordered ? 1 : 0;
        }
      }
    }
    return new Cell(own, ownAbove, ownFlows, split == Split.QUARTERS ? ownOrdered : 0);
  }

  /** A cell's copy. It is made anew at each use, and so it may be changed. */
  record Cell(Arcs arcs, int[] above, long[] flows, int ordered) implements Strip {
    @Override
    public long bytes() {
      return 33L * arcs.count;
    }

    Outcome at(SpanningTree tree, long pivots) {
      Arrays.setAll(flows, node -> tree.flowAbove(node, arcs));
      return new Outcome(arcs.flags, tree.arcs, flows, pivots);
    }
  }

  /** The basis at which a cell has arrived. */
  record Outcome(byte[] flags, int[] above, long[] flows, long pivots) implements Serializable {}

  /** Joins the cells. Each arc that was cut with some flow on it enters, in the way that gains. */
  SpanningTree joined(List<Outcome> outcomes, SpanningTree earlier) {
    int[][] places = new int[count][];
    Arrays.setAll(places, cell -> new int[arcCounts[cell]]);
    int[] next = new int[count];
    for (int arc = 0; arc < ofArc.length; arc++) {
      int cell = ofArc[arc];
      if (cell != NONE) {
        if (outcomes.get(cell).flags[next[cell]] != arcs.flags[arc]) {
          arcs.reverse(arc);
        }
        places[cell][next[cell]++] = arc;
      }
    }
    for (int node = 0; node < root; node++) {
      Outcome outcome = outcomes.get(ofNode[node]);
      above[node] = places[ofNode[node]][outcome.above[numbers[node]]];
      flows[node] = outcome.flows[numbers[node]];
    }
    SpanningTree tree = new SpanningTree(arcs, above, flows);
    for (int node : cut) {
      int arc = earlier.arcs[node];
      long flow = earlier.flowAbove(node, arcs);
      boolean between = flow > 0 && flow < arcs.capacities[arc];
      if (between ? tree.reducedCost(arcs, arc) > 0 : flow > 0) {
        arcs.reverse(arc);
        flow = arcs.capacities[arc] - flow;
      }
      if (between) {
        tree.pivot(arcs, arc, flow);
      }
    }
    return tree;
  }
}
