package io.temperedot.internal.optim;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Weighted edges between variables. Edge e joins {@code ends[2e]} and {@code ends[2e + 1]}. A
 * preconditioner's graph may also have <i>hubs</i>, which have negative numbers and are no
 * variables: a star round a hub stands exactly for the {@link Clique} on its ends.
 */
public final class Graph implements Serializable {
  private static final long serialVersionUID = 1;

  int size;
  int hubs;
  int[] ends = new int[32];
  double[] weights = new double[16];

  public void add(int a, int b, double weight) {
    reserve(size + 1);
    ends[2 * size] = a;
    ends[2 * size + 1] = b;
    weights[size++] = weight;
  }

  /** A new hub. */
  public int hub() {
    return ~hubs++;
  }

  public void addAll(Graph other) {
    reserve(size + other.size);
    System.arraycopy(other.ends, 0, ends, 2 * size, 2 * other.size);
    System.arraycopy(other.weights, 0, weights, size, other.size);
    for (int end = 2 * size; other.hubs > 0 && end < 2 * (size + other.size); end++) {
      ends[end] -= ends[end] < 0 ? hubs : 0;
    }
    size += other.size;
    hubs += other.hubs;
  }

  private void reserve(int edges) {
    if (edges > weights.length) {
      weights = Arrays.copyOf(weights, Math.max(edges, size + size / 2));
      ends = Arrays.copyOf(ends, Math.multiplyExact(2, weights.length));
    }
  }
}
