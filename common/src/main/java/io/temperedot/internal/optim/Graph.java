package io.temperedot.internal.optim;

import java.io.Serializable;
import java.util.Arrays;

/** Weighted edges between variables. Edge e joins {@code ends[2e]} and {@code ends[2e + 1]}. */
public final class Graph implements Serializable {
  private static final long serialVersionUID = 1;

  int size;
  int[] ends = new int[32];
  double[] weights = new double[16];

  public void add(int a, int b, double weight) {
    reserve(size + 1);
    ends[2 * size] = a;
    ends[2 * size + 1] = b;
    weights[size++] = weight;
  }

  public void addAll(Graph other) {
    reserve(size + other.size);
    System.arraycopy(other.ends, 0, ends, 2 * size, 2 * other.size);
    System.arraycopy(other.weights, 0, weights, size, other.size);
    size += other.size;
  }

  private void reserve(int edges) {
    if (edges > weights.length) {
      weights = Arrays.copyOf(weights, Math.max(edges, size + size / 2));
      ends = Arrays.copyOf(ends, Math.multiplyExact(2, weights.length));
    }
  }
}
