package io.temperedot.internal.optim;

import io.temperedot.internal.strip.Vectors;

/**
 * A Hessian that is held as a graph, so that a product with it takes no pass.
 *
 * @param surplus what the diagonal has beyond the graph's degrees
 */
public record GraphHessian(Graph graph, double[] surplus, double[] diagonal, double[] widths)
    implements Hessian {

  /** Adds up the diagonal. */
  public static GraphHessian of(Graph graph, double[] surplus, double[] widths) {
    double[] diagonal = surplus.clone();
    for (int end = 0; end < 2 * graph.size; end++) {
      diagonal[graph.ends[end]] += graph.weights[end / 2];
    }
    return new GraphHessian(graph, surplus, diagonal, widths);
  }

  @Override
  public double[] times(double[] x) {
    double[] product = Vectors.of(x.length, j -> surplus[j] * x[j]);
    for (int edge = 0; edge < graph.size; edge++) {
      int a = graph.ends[2 * edge];
      int b = graph.ends[2 * edge + 1];
      double flow = graph.weights[edge] * (x[a] - x[b]);
      product[a] += flow;
      product[b] -= flow;
    }
    return product;
  }

  @Override
  public Graph sample() {
    Graph copy = new Graph();
    copy.addAll(graph);
    return copy;
  }

  @Override
  public void close() {}
}
