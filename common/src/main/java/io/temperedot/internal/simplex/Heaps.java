package io.temperedot.internal.simplex;

import java.util.function.IntUnaryOperator;

/** For each node a binary heap of arcs, with the lowest key on top. All lie in one array. */
final class Heaps {
  /** By node: where its heap begins and ends. */
  private final int[] bounds;

  /** A key and then its arc. */
  private final double[] entries;

  Heaps(int nodes, IntUnaryOperator capacity) {
    bounds = new int[2 * nodes];
    int at = 0;
    for (int node = 0; node < nodes; node++) {
      bounds[2 * node] = at;
      at = Math.addExact(at, 2 * capacity.applyAsInt(node));
    }
    entries = new double[at + 4];
    clear();
  }

  void clear() {
    for (int k = 0; k < bounds.length; k += 2) {
      bounds[k + 1] = bounds[k];
    }
  }

  boolean isEmpty(int node) {
    return bounds[2 * node] == bounds[2 * node + 1];
  }

  int size(int node) {
    return (bounds[2 * node + 1] - bounds[2 * node]) / 2;
  }

  /** The arcs in no order. */
  int arc(int node, int k) {
    return (int) entries[bounds[2 * node] + 2 * k + 1];
  }

  /** Replaces some nodes by the arcs on top of their heaps, as {@link Bipartite#fetch} reads. */
  void fetchTops(int[] nodes, int count) {
    for (int k = 0; k < count; k++) {
      nodes[k] = bounds[2 * nodes[k]];
    }
    for (int k = 0; k < count; k++) {
      nodes[k] = (int) entries[nodes[k] + 1] | (int) entries[nodes[k] + 3] >> 31;
    }
  }

  /** The arc on top. An empty heap gives any arc. */
  int top(int node) {
    return (int) entries[bounds[2 * node] + 1];
  }

  void add(int node, double key, int arc) {
    int first = bounds[2 * node];
    int at = bounds[2 * node + 1];
    bounds[2 * node + 1] += 2;
    while (at > first) {
      int parent = first + ((at - first - 2) >> 2 << 1);
      if (entries[parent] <= key) {
        break;
      }
      put(at, entries[parent], entries[parent + 1]);
      at = parent;
    }
    put(at, key, arc);
  }

  void pop(int node) {
    bounds[2 * node + 1] -= 2;
    int last = bounds[2 * node + 1];
    sink(node, entries[last], entries[last + 1]);
  }

  /** Gives the top its present key, which is no lower, and tells whether it is still on top. */
  boolean staysOnTop(int node, double key) {
    return sink(node, key, entries[bounds[2 * node] + 1]);
  }

  private boolean sink(int node, double key, double arc) {
    int first = bounds[2 * node];
    int end = bounds[2 * node + 1];
    int at = first;
    for (int child = first + 2; child < end; child = at + (at - first) + 2) {
      child += child + 2 < end && entries[child + 2] < entries[child] ? 2 : 0;
      if (entries[child] >= key) {
        break;
      }
      put(at, entries[child], entries[child + 1]);
      at = child;
    }
    put(at, key, arc);
    return at == first;
  }

  private void put(int at, double key, double arc) {
    entries[at] = key;
    entries[at + 1] = arc;
  }
}
