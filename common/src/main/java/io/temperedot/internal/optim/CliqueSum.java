package io.temperedot.internal.optim;

import io.temperedot.internal.strip.PairIndex;
import java.util.Arrays;

/**
 * The sum of many {@link Clique}s on few vertices, as one graph. Small cliques are added exactly,
 * and the others as random trees.
 */
public final class CliqueSum {
  private static final int LARGEST_EXACT = 20;

  /** Once the sum has so many edges, cliques overlap too little to be added exactly. */
  private static final int MOST_EXACT_EDGES = 1 << 19;

  private final PairIndex edges = new PairIndex();
  private final Clique clique;
  private double[] weights = new double[64];

  public CliqueSum(long seed) {
    clique = new Clique(seed);
  }

  /** Joins each two of the vertices with the weight gain × their two values. */
  public void add(int[] vertices, double[] values, int size, double gain) {
    if (size > LARGEST_EXACT || edges.size() > MOST_EXACT_EDGES) {
      clique.clear();
      for (int k = 0; k < size; k++) {
        clique.add(vertices[k], values[k], 0);
      }
      clique.sample(gain, (a, tag, b, weight) -> add(a, b, weight));
      return;
    }
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        add(vertices[a], vertices[b], gain * values[a] * values[b]);
      }
    }
  }

  private void add(int a, int b, double weight) {
    int edge = edges.numberOf(Math.min(a, b), Math.max(a, b));
    weights = edge < weights.length ? weights : Arrays.copyOf(weights, 2 * edge);
    weights[edge] += weight;
  }

  /**
   * The sum, with at most about so many edges. If it has more, each is drawn by its share of its
   * ends' degrees, which stands in for its effective resistance (Spielman and Srivastava, 2011).
   */
  public Graph thinned(int vertices, int most) {
    double[] degrees = new double[vertices];
    for (int edge = 0; edge < edges.size(); edge++) {
      degrees[edges.first(edge)] += weights[edge];
      degrees[edges.second(edge)] += weights[edge];
    }
    double each = (double) most / Arrays.stream(degrees).filter(degree -> degree > 0).count();
    Graph graph = new Graph();
    for (int edge = 0; edge < edges.size(); edge++) {
      int a = edges.first(edge);
      int b = edges.second(edge);
      double share = weights[edge] / degrees[a] + weights[edge] / degrees[b];
      double chance = edges.size() <= most ? 1 : Math.min(1, each * share);
      if (weights[edge] > 0 && clique.random() < chance) {
        graph.add(a, b, weights[edge] / chance);
      }
    }
    return graph;
  }
}
