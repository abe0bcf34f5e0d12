package io.temperedot.internal.optim;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Eliminating a vertex joins all its neighbours, a to b with weight gain × w_a × w_b. This replaces
 * that clique by a random tree with the same expectation: in order of rising weight, each neighbour
 * joins one later one, drawn by weight (Gao, Kyng and Spielman's approximate elimination).
 */
public final class Clique {
  /** Takes an edge of the tree. The tag is the one that vertex {@code a} was added with. */
  public interface Edges {
    void add(int a, int tag, int b, double weight);
  }

  private final SplittableRandom random;
  private int size;
  private int[] vertices = new int[16];
  private int[] tags = new int[16];
  private double[] weights = new double[16];
  private double[] later = new double[17];
  private long[] order = new long[16];

  public Clique(long seed) {
    random = new SplittableRandom(seed);
  }

  public double random() {
    return random.nextDouble();
  }

  public void clear() {
    size = 0;
  }

  int size() {
    return size;
  }

  int vertex(int k) {
    return vertices[k];
  }

  double weight(int k) {
    return weights[k];
  }

  void addWeight(int k, double weight) {
    weights[k] += weight;
  }

  public void add(int vertex, double weight, int tag) {
    if (size == vertices.length) {
      vertices = Arrays.copyOf(vertices, 2 * size);
      tags = Arrays.copyOf(tags, 2 * size);
      weights = Arrays.copyOf(weights, 2 * size);
      later = new double[2 * size + 1];
      order = new long[2 * size];
    }
    vertices[size] = vertex;
    tags[size] = tag;
    weights[size++] = weight;
  }

  public void sample(double gain, Edges edges) {
    // A positive double's high bits sort as it does; the low ones carry its place.
    for (int k = 0; k < size; k++) {
      order[k] = (Double.doubleToRawLongBits(weights[k]) & -1L << 32) | k;
    }
    Arrays.sort(order, 0, size);
    later[size] = 0;
    for (int k = size - 1; k >= 0; k--) {
      later[k] = later[k + 1] + weights[(int) order[k]];
    }
    for (int k = 0; k < size - 1; k++) {
      double drawn = random() * later[k + 1];
      int low = k + 1;
      for (int span = size - low; span > 1; span -= span / 2) {
        low += later[low + span / 2] > drawn ? span / 2 : 0;
      }
      int a = (int) order[k];
      double weight = weights[a] * gain * later[k + 1];
      if (weight > 0) {
        edges.add(vertices[a], tags[a], vertices[(int) order[low]], weight);
      }
    }
  }
}
