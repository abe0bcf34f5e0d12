package io.temperedot.internal.drift;

import io.temperedot.internal.strip.RadixSort;
import io.temperedot.internal.strip.Vectors;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * Values in ascending order, with their weights.
 *
 * @param weights empty if each is 1
 */
record Atoms(double[] values, double[] weights) {
  /** Of the values that are there and have weight. Repeats are joined if that saves room. */
  static Atoms of(double[] given, double[] weights) {
    double[] values = new double[given.length];
    double[] kept = new double[weights.length];
    int size = 0;
    for (int k = 0; k < given.length; k++) {
      if (!Double.isNaN(given[k]) && (weights.length == 0 || weights[k] > 0)) {
        if (weights.length > 0) {
          kept[size] = weights[k];
        }
        values[size++] = given[k] + 0.0;
      }
    }
    return new Atoms(values, kept).slice(0, size).sorted();
  }

  /** Of all that were {@link #packed}. */
  static Atoms joined(List<byte[]> packed) {
    List<Atoms> parts = packed.stream().map(bytes -> unpacked(ByteBuffer.wrap(bytes))).toList();
    boolean weighted = parts.stream().anyMatch(part -> part.weights.length > 0);
    return parts.size() == 1
        ? parts.get(0)
        : new Atoms(
                Vectors.joined(parts, Atoms::values),
                weighted ? Vectors.joined(parts, Atoms::allWeights) : new double[0])
            .sorted();
  }

  private double[] allWeights() {
    return weights.length > 0 ? weights : Vectors.filled(size(), 1);
  }

  private Atoms sorted() {
    RadixSort.sort(values, weights);
    int distinct = Math.min(1, size());
    for (int k = 1; k < size(); k++) {
      distinct += values[k] == values[k - 1] ? 0 : 1;
    }
    if (distinct * (weights.length > 0 ? 1 : 2) >= size()) {
      return this;
    }
    Atoms joined = new Atoms(new double[distinct], new double[distinct]);
    for (int k = 0, at = -1; k < size(); k++) {
      at += k > 0 && values[k] == values[k - 1] ? 0 : 1;
      joined.values[at] = values[k];
      joined.weights[at] += weight(k);
    }
    return joined;
  }

  int size() {
    return values.length;
  }

  double weight(int k) {
    return weights.length == 0 ? 1 : weights[k];
  }

  double total() {
    return weights.length == 0 ? size() : Vectors.sum(size(), k -> weights[k]);
  }

  Atoms slice(int from, int to) {
    return to - from == size()
        ? this
        : new Atoms(
            Arrays.copyOfRange(values, from, to),
            weights.length == 0 ? weights : Arrays.copyOfRange(weights, from, to));
  }

  /** How many values are below this one. */
  int below(double value) {
    int low = 0;
    for (int high = size(); low < high; ) {
      int middle = low + high >>> 1;
      if (values[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** As bytes, with room for so many more behind them. */
  ByteBuffer packed(int more) {
    ByteBuffer bytes =
        ByteBuffer.allocate(8 * (1 + size() + weights.length) + more)
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes.putInt(size()).putInt(weights.length).asDoubleBuffer().put(values).put(weights);
    return bytes.position(bytes.capacity() - more);
  }

  /** Leaves the bytes at what follows. */
  static Atoms unpacked(ByteBuffer bytes) {
    bytes.order(ByteOrder.LITTLE_ENDIAN);
    Atoms atoms = new Atoms(new double[bytes.getInt()], new double[bytes.getInt()]);
    bytes.asDoubleBuffer().get(atoms.values).get(atoms.weights);
    bytes.position(bytes.position() + 8 * (atoms.size() + atoms.weights.length));
    return atoms;
  }
}
