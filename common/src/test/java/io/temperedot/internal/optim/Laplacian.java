package io.temperedot.internal.optim;

import io.temperedot.internal.strip.Vectors;
import java.util.Random;

/** A weighted grid's Laplacian plus a diagonal, applied edge by edge. */
record Laplacian(int side, double[] weights, double[] surplus) implements Hessian {
  /** Edge weights span so many decades. */
  static Laplacian grid(Random random, int side, double decades, double surplus) {
    return new Laplacian(
        side,
        random.doubles(2 * side * side).map(u -> Math.pow(10, -decades * u)).toArray(),
        Vectors.filled(side * side, surplus));
  }

  private interface Edges {
    void accept(int a, int b, double weight);
  }

  private void forEachEdge(Edges edges) {
    for (int node = 0; node < side * side; node++) {
      if ((node + 1) % side > 0) {
        edges.accept(node, node + 1, weights[2 * node]);
      }
      if (node + side < side * side) {
        edges.accept(node, node + side, weights[2 * node + 1]);
      }
    }
  }

  @Override
  public double[] times(double[] x) {
    double[] image = Vectors.of(x.length, k -> surplus[k] * x[k]);
    forEachEdge(
        (a, b, weight) -> {
          image[a] += weight * (x[a] - x[b]);
          image[b] -= weight * (x[a] - x[b]);
        });
    return image;
  }

  @Override
  public double[] diagonal() {
    double[] diagonal = surplus.clone();
    forEachEdge(
        (a, b, weight) -> {
          diagonal[a] += weight;
          diagonal[b] += weight;
        });
    return diagonal;
  }

  @Override
  public Graph sample() {
    Graph graph = new Graph();
    forEachEdge(graph::add);
    return graph;
  }

  @Override
  public double[] widths() {
    return Vectors.filled(side * side, 1);
  }

  @Override
  public void close() {}
}
