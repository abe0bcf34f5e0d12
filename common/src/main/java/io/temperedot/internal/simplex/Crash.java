package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;

/** The first pivots, which lead from the star of artificial arcs to a better basis. */
final class Crash {
  private Crash() {}

  /**
   * A forest has one flow. Each leaf in turn sends or takes all that it can, and is then cut off.
   */
  static void fromUsedArcs(Arcs arcs, SpanningTree tree) {
    int[] degrees = new int[tree.root + 1];
    // The exclusive or of a node's arcs, which for a leaf is its one arc.
    int[] only = new int[tree.root + 1];
    for (int arc = 0; arc < arcs.count; arc++) {
      if (arcs.is(arc, Arcs.USED)) {
        degrees[arcs.tails[arc]]++;
        degrees[arcs.heads[arc]]++;
        only[arcs.tails[arc]] ^= arc;
        only[arcs.heads[arc]] ^= arc;
      }
    }
    for (int start = 0; start < tree.root; start++) {
      for (int leaf = start; leaf != tree.root && degrees[leaf] == 1; ) {
        int arc = only[leaf];
        degrees[leaf] = 0;
        leaf ^= arcs.tails[arc] ^ arcs.heads[arc];
        degrees[leaf]--;
        only[leaf] ^= arc;
        tree.pivot(arcs, arc, 0);
      }
    }
  }

  /**
   * Each node in turn, from the last, sends along the arc that is best at the guess. Most then only
   * become leaves. Left to the shortlist, nodes would take worse arcs while the first potentials
   * still lie at the edges of the box, and many more pivots would undo that.
   */
  static long fromPotentials(Arcs arcs, SpanningTree tree, double[] guess, double tolerance) {
    int[] best = new int[tree.root + 1];
    double[] lowest = Vectors.filled(tree.root + 1, Double.POSITIVE_INFINITY);
    for (int arc = 0; arc < arcs.count; arc++) {
      double reduced = arcs.reduced(arc, guess);
      if (reduced < lowest[arcs.tails[arc]] && !arcs.is(arc, Arcs.ARTIFICIAL)) {
        lowest[arcs.tails[arc]] = reduced;
        best[arcs.tails[arc]] = arc;
      }
    }
    long count = 0;
    for (int node = tree.root - 1; node >= 0; node--) {
      if (Double.isFinite(lowest[node]) && tree.reducedCost(arcs, best[node]) < -tolerance) {
        tree.pivot(arcs, best[node], 0);
        count++;
      }
    }
    return count;
  }
}
