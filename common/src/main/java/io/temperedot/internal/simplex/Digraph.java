package io.temperedot.internal.simplex;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;

/** A directed graph that is searched once, without recursion. */
final class Digraph {
  private static final int NONE = -1;

  /** By node: its latest edge that the search has not followed. */
  private final int[] firstEdges;

  private int[] nextEdges = new int[16];
  private int[] heads = new int[16];
  private double[] lengths = {};
  private int edges;

  Digraph(int nodes) {
    firstEdges = new int[nodes];
    Arrays.fill(firstEdges, NONE);
  }

  void add(int tail, int head) {
    if (edges == heads.length) {
      heads = Arrays.copyOf(heads, 2 * edges);
      nextEdges = Arrays.copyOf(nextEdges, 2 * edges);
    }
    heads[edges] = head;
    nextEdges[edges] = firstEdges[tail];
    firstEdges[tail] = edges++;
  }

  /** Adds an edge with a length, which is not negative. */
  void add(int tail, int head, double length) {
    add(tail, head);
    lengths = lengths.length < edges ? Arrays.copyOf(lengths, heads.length) : lengths;
    lengths[edges - 1] = length;
  }

  /**
   * For each node, the least over all paths to it of the start's value and the length (Dijkstra).
   */
  double[] distances(double[] starts) {
    record Label(int node, double distance) {}
    double[] distances = starts.clone();
    PriorityQueue<Label> open =
        new PriorityQueue<>((a, b) -> Double.compare(a.distance, b.distance));
    for (int node = 0; node < starts.length; node++) {
      open.add(new Label(node, starts[node]));
    }
    while (!open.isEmpty()) {
      Label next = open.poll();
      int edge = next.distance > distances[next.node] ? NONE : firstEdges[next.node];
      for (; edge != NONE; edge = nextEdges[edge]) {
        if (next.distance + lengths[edge] < distances[heads[edge]]) {
          distances[heads[edge]] = next.distance + lengths[edge];
          open.add(new Label(heads[edge], distances[heads[edge]]));
        }
      }
    }
    return distances;
  }

  /** The given nodes, and those that paths from them lead to. */
  boolean[] reachable(IntPredicate from) {
    boolean[] reached = new boolean[firstEdges.length];
    int[] open = new int[reached.length];
    int count = 0;
    for (int node = 0; node < reached.length; node++) {
      if (from.test(node)) {
        reached[node] = true;
        open[count++] = node;
      }
    }
    while (count > 0) {
      for (int edge = firstEdges[open[--count]]; edge != NONE; edge = nextEdges[edge]) {
        if (!reached[heads[edge]]) {
          reached[heads[edge]] = true;
          open[count++] = heads[edge];
        }
      }
    }
    return reached;
  }

  /** For each node, the member that stands for its strong component (Tarjan, 1972). */
  int[] strongComponents() {
    int nodes = firstEdges.length;
    int[] labels = new int[nodes];
    Arrays.fill(labels, NONE);
    int[] visited = new int[nodes];
    int[] lowest = new int[nodes];
    int[] path = new int[nodes];
    int[] open = new int[nodes];
    int clock = 0;
    int openCount = 0;
    for (int start = 0; start < nodes; start++) {
      path[0] = start;
      for (int depth = visited[start] == 0 ? 0 : NONE; depth >= 0; ) {
        int node = path[depth];
        if (visited[node] == 0) {
          visited[node] = ++clock;
          lowest[node] = clock;
          open[openCount++] = node;
        }
        int edge = firstEdges[node];
        if (edge == NONE) {
          while (lowest[node] == visited[node] && labels[node] == NONE) {
            labels[open[--openCount]] = node;
          }
          depth--;
        } else if (visited[heads[edge]] == 0) {
          path[++depth] = heads[edge];
        } else {
          if (labels[heads[edge]] == NONE) {
            lowest[node] = Math.min(lowest[node], lowest[heads[edge]]);
          }
          firstEdges[node] = nextEdges[edge];
        }
      }
    }
    return labels;
  }
}
