package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The dual's negated Hessian: a sparse symmetric matrix over the limits. A row adds a square for
 * each way in which it can shift mass between two of its options. It is no graph Laplacian, since
 * the two options take different amounts.
 */
final class Curvature implements Serializable {
  private static final long serialVersionUID = 1;

  final double[] diagonal;

  /** How fast each limit's use changes with log κ, by the same shifts. */
  final double[] drift;

  /** A budget without a key meets all other limits, so it has its entries in a row. Else null. */
  private final double[][] borders;

  /** An open hash table of the other entries above the diagonal. Key 0 is an empty slot. */
  private long[] keys = new long[64];

  private double[] values = new double[64];
  private int size;
  private final int[] places;
  private final double[] changes;

  Curvature(SharedLimits limits) {
    int terms = limits.terms().size();
    diagonal = new double[limits.size()];
    drift = new double[limits.size()];
    borders = new double[limits.size()][];
    for (int w = 1; w < terms; w++) {
      if (limits.end(w) - limits.end(w - 1) == 1) {
        borders[limits.end(w - 1)] = new double[limits.size()];
      }
    }
    places = new int[2 * terms];
    changes = new double[2 * terms];
  }

  /** Adds weight × d dᵀ, where d is what one option takes less what the other does. */
  void addShift(Menu menu, int one, int other, double weight) {
    int count = 0;
    for (int w = 0; w < menu.takes.length; w++) {
      boolean same = menu.against[w][one] == menu.against[w][other];
      places[count] = menu.against[w][one];
      changes[count] = menu.takes[w][one] - (same ? menu.takes[w][other] : 0);
      count += changes[count] == 0 ? 0 : 1;
      places[count] = menu.against[w][other];
      changes[count] = -menu.takes[w][other];
      count += same || changes[count] == 0 ? 0 : 1;
    }
    for (int a = 0; a < count; a++) {
      double weighted = weight * changes[a];
      diagonal[places[a]] += weighted * changes[a];
      drift[places[a]] += weighted * (menu.reduced[other] - menu.reduced[one]);
      double[] border = borders[places[a]];
      for (int b = 0; b < a; b++) {
        if (border != null) {
          border[places[b]] += weighted * changes[b];
        } else {
          add(
              (long) Math.min(places[a], places[b]) << 32 | Math.max(places[a], places[b]),
              weighted * changes[b]);
        }
      }
    }
  }

  private void add(long key, double value) {
    int mask = keys.length - 1;
    int slot = (int) (key * 0x9E3779B97F4A7C15L >>> 32) & mask;
    while (keys[slot] != key && keys[slot] != 0) {
      slot = slot + 1 & mask;
    }
    values[slot] += value;
    if (keys[slot] == 0) {
      keys[slot] = key;
      if (2 * ++size > keys.length) {
        long[] oldKeys = keys;
        double[] oldValues = values;
        keys = new long[2 * oldKeys.length];
        values = new double[keys.length];
        size = 0;
        addAll(oldKeys, oldValues);
      }
    }
  }

  private void addAll(long[] otherKeys, double[] otherValues) {
    for (int slot = 0; slot < otherKeys.length; slot++) {
      if (otherKeys[slot] != 0) {
        add(otherKeys[slot], otherValues[slot]);
      }
    }
  }

  void addAll(Curvature other) {
    Vectors.addInto(diagonal, other.diagonal);
    Vectors.addInto(drift, other.drift);
    addAll(other.keys, other.values);
    for (int k = 0; k < borders.length; k++) {
      if (borders[k] != null) {
        Vectors.addInto(borders[k], other.borders[k]);
      }
    }
  }

  /** The product with a vector. The entries are packed once, for many products. */
  UnaryOperator<double[]> product() {
    int[] slots = IntStream.range(0, keys.length).filter(slot -> keys[slot] != 0).toArray();
    long[] ends = Arrays.stream(slots).mapToLong(slot -> keys[slot]).toArray();
    double[] entries = Vectors.pick(values, slots);
    return x -> {
      double[] image = Vectors.of(x.length, k -> diagonal[k] * x[k]);
      for (int at = 0; at < ends.length; at++) {
        int row = (int) (ends[at] >> 32);
        int column = (int) ends[at];
        image[row] += entries[at] * x[column];
        image[column] += entries[at] * x[row];
      }
      for (int k = 0; k < borders.length; k++) {
        for (int other = 0; borders[k] != null && other < x.length; other++) {
          image[k] += borders[k][other] * x[other];
          image[other] += borders[k][other] * x[k];
        }
      }
      return image;
    };
  }
}
