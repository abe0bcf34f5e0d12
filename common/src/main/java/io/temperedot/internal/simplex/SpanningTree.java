package io.temperedot.internal.simplex;

import java.util.Arrays;

/**
 * A basis: a spanning tree with a flow on each edge. It is kept strongly feasible (Cunningham,
 * 1976): every node can send some more flow to the root, which rules out cycling.
 */
final class SpanningTree {
  final int root;
  final Potentials potentials;

  /** By node: the arc that joins it to its parent. */
  final int[] arcs;

  final int[] parents;

  /** By node: how much more can flow to its parent, and from it. They add up to the capacity. */
  final long[] roomUp;

  final long[] roomDown;

  /** By node: the number of the last walk that came there. */
  private final int[] walks;

  private int walk;
  private final int[] tourEdges;

  /** The cycle: the nodes from each end of the entering arc up to the join, which is left out. */
  private final int[] tailPath;

  private final int[] headPath;
  private int tailLength;
  private int headLength;

  /**
   * A tree with the potentials that its residues give.
   *
   * @param above by node, the arc to its parent. The last node is the root
   * @param flows on those arcs, in the direction in which they point now
   */
  SpanningTree(Arcs all, int[] above, long[] flows) {
    root = flows.length;
    arcs = above;
    parents = new int[root + 1];
    walks = new int[root + 1];
    tourEdges = new int[root];
    roomUp = new long[root];
    roomDown = new long[root];
    tailPath = new int[root];
    headPath = new int[root];
    arcs[root] = -1;
    parents[root] = root;
    for (int node = 0; node < root; node++) {
      int arc = arcs[node];
      boolean up = all.tails[arc] == node;
      parents[node] = up ? all.heads[arc] : all.tails[arc];
      roomDown[node] = up ? flows[node] : all.capacities[arc] - flows[node];
      roomUp[node] = all.capacities[arc] - roomDown[node];
    }
    potentials = new Potentials(parents);
    Arrays.setAll(tourEdges, potentials::firstEdge);

    potentials.set(exactPotentials(all));
  }

  /**
   * All nodes but the root, each after those below it. Siblings come in the order of their numbers.
   */
  int[] postorder() {
    int[] firstChild = new int[root + 1];
    int[] sibling = new int[root];
    Arrays.fill(firstChild, -1);
    for (int node = root - 1; node >= 0; node--) {
      sibling[node] = firstChild[parents[node]];
      firstChild[parents[node]] = node;
    }
    int[] order = new int[root];
    for (int k = 0, node = root; k < root; ) {
      int child = firstChild[node];
      if (child >= 0) {
        firstChild[node] = sibling[child];
        node = child;
      } else {
        order[k++] = node;
        node = parents[node];
      }
    }
    return order;
  }

  double reducedCost(Arcs all, int arc) {
    return all.residues[arc] + potentials.of(all.tails[arc]) - potentials.of(all.heads[arc]);
  }

  /**
   * Walks up from both ends of an arc until the paths meet. Most pivots of an assignment move
   * nothing, and need no more of the cycle than the way from the tail to the first arc that blocks.
   */
  private void findCycle(int tail, int head) {
    if (++walk == 0) {
      Arrays.fill(walks, 0);
      walk++;
    }
    walks[tail] = walk;
    walks[head] = walk;
    tailLength = 0;
    headLength = 0;
    int last = root;
    int join;
    for (int u = tail, v = head; ; ) {
      if (u != last && roomDown[u] == 0) {
        if (!potentials.holds(tourEdges[u], head)) {
          tailPath[tailLength++] = u;
          headLength = 0;
          return;
        }
        last = u;
      } else if (u != last) {
        tailPath[tailLength++] = u;
        u = parents[u];
        if (!isNew(u)) {
          join = u;
          break;
        }
      }
      if (v != root) {
        headPath[headLength++] = v;
        v = parents[v];
        if (!isNew(v)) {
          join = v;
          break;
        }
      }
    }
    tailLength = below(join, tailPath, tailLength);
    headLength = below(join, headPath, headLength);
  }

  private boolean isNew(int node) {
    boolean first = walks[node] != walk;
    walks[node] = walk;
    return first;
  }

  /** How much of a path comes before a node. */
  private static int below(int node, int[] path, int length) {
    int k = 0;
    while (k < length && path[k] != node) {
      k++;
    }
    return k;
  }

  /**
   * Pushes as much flow round the cycle as it takes, and exchanges the entering arc for the last
   * arc that blocks, counted from the join.
   *
   * @param flow what the entering arc carries already
   * @return the arc that leaves, which is the entering one if that fills up first
   */
  int pivot(Arcs all, int entering, long flow) {
    double reduced = reducedCost(all, entering);
    findCycle(all.tails[entering], all.heads[entering]);
    long amount = all.capacities[entering] - flow;
    int blocking = -1;
    boolean onTailSide = true;
    for (int k = 0; k < tailLength; k++) {
      if (roomDown[tailPath[k]] < amount) {
        amount = roomDown[tailPath[k]];
        blocking = k;
      }
    }
    for (int k = 0; k < headLength; k++) {
      if (roomUp[headPath[k]] <= amount) {
        amount = roomUp[headPath[k]];
        blocking = k;
        onTailSide = false;
      }
    }
    if (amount > 0) {
      sendUp(tailPath, tailLength, -amount);
      sendUp(headPath, headLength, amount);
    }
    if (blocking < 0) {
      all.reverse(entering);
      return entering;
    }
    int[] path = onTailSide ? tailPath : headPath;
    int cut = path[blocking];
    int leaving = arcs[cut];
    if ((all.tails[leaving] == cut) != onTailSide) {
      all.reverse(leaving);
    }
    int newParent = onTailSide ? all.heads[entering] : all.tails[entering];

    int edge = tourEdges[cut];
    potentials.move(edge, path[0], newParent, onTailSide ? -reduced : reduced);
    reverseStem(path, blocking);
    int top = path[0];
    parents[top] = newParent;
    arcs[top] = entering;
    tourEdges[top] = edge;

    roomDown[top] = onTailSide ? flow + amount : all.capacities[entering] - (flow + amount);
    roomUp[top] = all.capacities[entering] - roomDown[top];
    return leaving;
  }

  /** The potentials at which every arc of the tree has reduced cost 0, and the root has 0. */
  double[] exactPotentials(Arcs all) {
    double[] exact = new double[root + 1];
    Arrays.fill(exact, 0, root, Double.NaN);
    for (int start = 0; start < root; start++) {
      int pending = 0;
      for (int node = start; Double.isNaN(exact[node]); node = parents[node]) {
        tailPath[pending++] = node;
      }
      while (pending > 0) {
        int node = tailPath[--pending];
        double residue = all.residues[arcs[node]];
        exact[node] = exact[parents[node]] + (all.tails[arcs[node]] == node ? -residue : residue);
      }
    }
    return exact;
  }

  /** The flow on the arc above a node, in the direction in which that arc points now. */
  long flowAbove(int node, Arcs all) {
    return all.tails[arcs[node]] == node ? roomDown[node] : roomUp[node];
  }

  private void sendUp(int[] path, int length, long amount) {
    for (int k = 0; k < length; k++) {
      roomUp[path[k]] -= amount;
      roomDown[path[k]] += amount;
    }
  }

  /** Makes each node of the path, up to the one that was cut off, the child of its former child. */
  private void reverseStem(int[] path, int last) {
    for (int k = last; k > 0; k--) {
      int node = path[k];
      int child = path[k - 1];
      parents[node] = child;
      arcs[node] = arcs[child];
      tourEdges[node] = tourEdges[child] ^ 1;

      roomUp[node] = roomDown[child];
      roomDown[node] = roomUp[child];
    }
  }
}
