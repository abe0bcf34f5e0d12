package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/**
 * The node potentials of a spanning tree, kept so that a whole subtree is shifted in about √n
 * steps. The usual thread index visits every node of the subtree, which is most of the time that a
 * network simplex takes on a large transport problem.
 *
 * <p>The tree is stored as its Euler tour (Tarjan, 1997): a circular list with an element for each
 * node and two for each edge, one down and one up. A subtree is then one stretch of the list,
 * whichever of its nodes is on top. The list is cut into runs that share an offset, and a node's
 * potential is its own part plus its run's offset.
 */
final class Potentials {
  /** A subtree of at most so many elements is cheaper to walk than to cut out by runs. */
  private static final int SMALL_SUBTREE = 72;

  /** The runs are made even again when so many have been walked for each element of the tour. */
  private static final int STEPS_BETWEEN_REBUILDS = 8;

  /** One move cuts the tour in at most so many places. */
  private static final int CUTS = 10;

  private final int nodes;
  private final int root;
  private final int runLength;
  private final int[] next;
  private final int[] previous;
  private final int[] runOf;
  private final double[] own;
  private final int[] lastOfRun;
  private final double[] offsets;

  /** The runs in the order of the tour, apart from it so that they stay in the cache. */
  private final int[] nextRun;

  private int runs;
  private long upkeep;

  /** The subtree that was looked at since the last move, or −1, and what was found of it. */
  private int known = -1;

  private Size size = Size.SMALL;

  private enum Size {
    SMALL,
    UNDER_HALF,
    OVER_HALF
  }

  /** A tree under the last node, with all potentials 0. Node v hangs by {@link #firstEdge}. */
  Potentials(int[] parents) {
    nodes = parents.length;
    root = nodes - 1;
    int elements = firstEdge(root);
    runLength = Math.max(8, (int) Math.sqrt(elements) / 6);
    next = new int[elements];
    previous = new int[elements];
    runOf = new int[elements];
    own = new double[nodes];
    lastOfRun = new int[16 * (elements / runLength + CUTS)];
    offsets = new double[lastOfRun.length];
    nextRun = new int[lastOfRun.length];
    join(root, root);
    for (int node = 0; node < root; node++) {
      join(firstEdge(node), node);
      join(node, firstEdge(node) ^ 1);
    }
    for (int node = root - 1; node >= 0; node--) {
      join(firstEdge(node) ^ 1, next[parents[node]]);
      join(parents[node], firstEdge(node));
    }
    rebuild();
  }

  /** The element that first leads down to a node. The way back up is that number XOR 1. */
  int firstEdge(int node) {
    return (nodes + 1 & ~1) + 2 * node;
  }

  double of(int node) {
    return own[node] + offsets[runOf[node]];
  }

  double[] all() {
    return Vectors.of(nodes, this::of);
  }

  /** Replaces all potentials. */
  void set(double[] potentials) {
    Arrays.fill(offsets, 0, runs, 0);
    System.arraycopy(potentials, 0, own, 0, nodes);
  }

  /** Whether a node is in the subtree to which an element leads down. */
  boolean holds(int down, int node) {
    if (upkeep > (long) STEPS_BETWEEN_REBUILDS * next.length || runs + CUTS > offsets.length) {
      rebuild();
    }
    known = down;
    size = Size.SMALL;
    int up = down ^ 1;
    boolean found = false;
    for (int at = next[down], steps = 0; steps < SMALL_SUBTREE; at = next[at], steps++) {
      if (at == up) {
        return found;
      }
      found |= at == node;
    }
    cutAfter(previous[down]);
    cutAfter(up);
    // The runs inside and those outside are walked in step, until either kind has been seen whole.
    int inside = runOf[down];
    int outside = runOf[next[up]];
    int lastInside = runOf[up];
    int lastOutside = runOf[previous[down]];
    int wanted = runOf[node];
    boolean foundOutside = false;
    for (; ; inside = nextRun[inside], outside = nextRun[outside], upkeep++) {
      found |= inside == wanted;
      foundOutside |= outside == wanted;
      if (inside == lastInside || outside == lastOutside) {
        size = inside == lastInside ? Size.UNDER_HALF : Size.OVER_HALF;
        return inside == lastInside ? found : !foundOutside;
      }
    }
  }

  /**
   * Cuts out a subtree, hangs it elsewhere by another of its nodes, and shifts its potentials
   * against all others.
   *
   * @param down the element that leads down to the subtree, before and after
   */
  void move(int down, int newTop, int newParent, double shift) {
    if (known != down) {
      holds(down, root);
    }
    known = -1;
    int up = down ^ 1;
    if (size == Size.SMALL) {
      adopt(down, up, newParent, shift);
      splice(down, up, newTop, newParent);
    } else {
      int[] ends = {previous[down], down, previous[newTop], previous[up], up, newParent};
      for (int end : ends) {
        cutAfter(end);
      }
      if (size == Size.UNDER_HALF) {
        shiftRuns(down, up, shift);
      } else {
        shiftRuns(next[up], previous[down], -shift);
      }
      splice(down, up, newTop, newParent);
      for (int end : ends) {
        nextRun[runOf[end]] = runOf[next[end]];
      }
    }
  }

  private void splice(int down, int up, int newTop, int newParent) {
    join(previous[down], next[up]);
    if (next[down] != newTop) {
      int newLast = previous[newTop];
      join(previous[up], next[down]);
      join(down, newTop);
      join(newLast, up);
    }
    join(up, next[newParent]);
    join(newParent, down);
  }

  /** Puts each element of a stretch into the run of its new parent. */
  private void adopt(int first, int last, int newParent, double shift) {
    int before = previous[first];
    int run = runOf[newParent];
    for (int at = first; at != next[last]; at = next[at]) {
      int old = runOf[at];
      if (lastOfRun[old] == at) {
        lastOfRun[old] = before;
      }
      if (at < nodes) {
        own[at] += offsets[old] - offsets[run] + shift;
      }
      runOf[at] = run;
    }
    if (lastOfRun[run] == newParent) {
      lastOfRun[run] = last;
    }
  }

  /** Makes an element the last of its run. */
  private void cutAfter(int element) {
    int old = runOf[element];
    int last = lastOfRun[old];
    if (last == element) {
      return;
    }
    int run = runs++;
    offsets[run] = offsets[old];
    lastOfRun[run] = last;
    lastOfRun[old] = element;
    nextRun[run] = nextRun[old];
    nextRun[old] = run;
    for (int at = element; at != last; ) {
      at = next[at];
      runOf[at] = run;
    }
  }

  private void shiftRuns(int first, int last, double shift) {
    int steps = 1;
    int run = runOf[first];
    for (int end = runOf[last]; run != end; run = nextRun[run]) {
      offsets[run] += shift;
      steps++;
    }
    offsets[run] += shift;
    upkeep += steps;
  }

  /** Cuts the tour into even runs, and makes the root's potential 0. */
  private void rebuild() {
    double ground = of(root);
    for (int node = 0; node < nodes; node++) {
      own[node] += offsets[runOf[node]] - ground;
    }
    runs = 0;
    upkeep = 0;
    int at = root;
    do {
      for (int count = 0; count < runLength && (at != root || count + runs == 0); count++) {
        runOf[at] = runs;
        lastOfRun[runs] = at;
        at = next[at];
      }
      nextRun[runs] = at == root ? 0 : runs + 1;
      offsets[runs++] = 0;
    } while (at != root);
  }

  private void join(int before, int after) {
    next[before] = after;
    previous[after] = before;
  }
}
