package io.temperedot.internal.optim;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An approximate Cholesky factor of a graph Laplacian plus a positive diagonal (Gao, Kyng and
 * Spielman, 2023). Vertices of low degree go first, so it is exact on trees, which sparse plans
 * resemble, and it needs only a few conjugate-gradient steps on the grid-like graphs of points in
 * space.
 */
final class ApproximateCholesky {
  private final int[] order;
  private final double[] pivots;
  private final int[] starts;
  private int[] neighbours;
  private double[] shares;

  /** Consumes the graph. A vertex whose diagonal is +∞ is held at 0. */
  ApproximateCholesky(Graph graph, double[] diagonal) {
    int count = diagonal.length + graph.hubs;
    for (int end = 0; end < 2 * graph.size; end++) {
      graph.ends[end] += graph.ends[end] < 0 ? count : 0;
    }
    order = new int[count];
    pivots = new double[count];
    starts = new int[count + 1];
    neighbours = new int[graph.size + 16];
    shares = new double[neighbours.length];
    new Elimination(graph, Arrays.copyOf(diagonal, count)).run();
  }

  /** Solves the factored system. */
  double[] solve(double[] right) {
    double[] x = Arrays.copyOf(right, order.length);
    for (int k = 0; k < order.length; k++) {
      double value = x[order[k]];
      for (int at = starts[k]; at < starts[k + 1]; at++) {
        x[neighbours[at]] += shares[at] * value;
      }
    }
    for (int k = order.length - 1; k >= 0; k--) {
      double value = x[order[k]] / pivots[k];
      for (int at = starts[k]; at < starts[k + 1]; at++) {
        value += shares[at] * x[neighbours[at]];
      }
      x[order[k]] = value;
    }
    return Arrays.copyOf(x, right.length);
  }

  /**
   * The graph as linked lists of half edges. Half h lies in the list of {@code ends[h ^ 1]} and
   * points to {@code ends[h]}. Each new edge takes over the halves of an old one.
   */
  private final class Elimination implements Clique.Edges {
    private final int[] ends;
    private final double[] weights;
    private final double[] ground;
    private final int[] heads;
    private final int[] next;
    private final int[] degrees;
    private final int[] slots;
    private final boolean[] gone;
    private final int[] easy;
    private final boolean[] queued;
    private final Clique clique = new Clique(1);
    private int easyCount;
    private int done;

    Elimination(Graph graph, double[] diagonal) {
      ends = graph.ends;
      weights = graph.weights;
      ground = diagonal;
      int count = diagonal.length;
      heads = new int[count];
      next = new int[2 * graph.size];
      degrees = new int[count];
      slots = new int[count];
      gone = new boolean[count];
      easy = new int[count];
      queued = new boolean[count];
      Arrays.fill(heads, -1);
      Arrays.fill(slots, -1);
      for (int edge = 0; edge < graph.size; edge++) {
        int a = ends[2 * edge];
        int b = ends[2 * edge + 1];
        if (Double.isInfinite(ground[a] + ground[b])) {
          ground[a] += weights[edge];
          ground[b] += weights[edge];
        } else {
          link(2 * edge, b);
          link(2 * edge + 1, a);
        }
      }
    }

    /** Sweeps in index order, which keeps neighbours in cache, taking the degrees below average. */
    void run() {
      int[] left = IntStream.range(0, heads.length).toArray();
      double limit = 2;
      while (left.length > 0) {
        for (int vertex : left) {
          if (!gone[vertex] && degrees[vertex] <= limit) {
            eliminate(vertex);
            while (easyCount > 0) {
              eliminate(easy[--easyCount]);
            }
          }
        }
        left = Arrays.stream(left).filter(vertex -> !gone[vertex]).toArray();
        int least = Arrays.stream(left).map(vertex -> degrees[vertex]).min().orElse(0);
        double mean = Arrays.stream(left).map(vertex -> degrees[vertex]).average().orElse(0);
        limit = Math.max(least, 0.85 * mean);
      }
    }

    private void link(int half, int vertex) {
      next[half] = heads[vertex];
      heads[vertex] = half;
      degrees[vertex]++;
    }

    private void eliminate(int vertex) {
      gone[vertex] = true;
      clique.clear();
      double pivot = ground[vertex];
      for (int half = heads[vertex]; half >= 0; half = next[half]) {
        double weight = weights[half >> 1];
        if (weight > 0) {
          int other = ends[half];
          weights[half >> 1] = 0;
          degrees[other]--;
          pivot += weight;
          if (slots[other] < 0) {
            slots[other] = clique.size();
            clique.add(other, weight, half);
          } else {
            clique.addWeight(slots[other], weight);
          }
        }
      }
      store(vertex, pivot);
      clique.sample(1 / pivot, this);
      for (int k = 0; k < clique.size(); k++) {
        int other = clique.vertex(k);
        if (degrees[other] <= 2 && !queued[other]) {
          queued[other] = true;
          easy[easyCount++] = other;
        }
      }
    }

    private void store(int vertex, double pivot) {
      int at = starts[done];
      if (at + clique.size() > shares.length) {
        shares = Arrays.copyOf(shares, Math.toIntExact((at + (long) clique.size()) * 3 / 2));
        neighbours = Arrays.copyOf(neighbours, shares.length);
      }
      for (int k = 0; k < clique.size(); k++) {
        int other = clique.vertex(k);
        slots[other] = -1;
        neighbours[at] = other;
        shares[at] = clique.weight(k) / pivot;
        ground[other] += shares[at++] * ground[vertex];
      }
      order[done] = vertex;
      pivots[done] = pivot;
      starts[++done] = at;
    }

    @Override
    public void add(int a, int half, int b, double weight) {
      weights[half >> 1] = weight;
      ends[half ^ 1] = b;
      degrees[a]++;
      link(half, b);
    }
  }
}
