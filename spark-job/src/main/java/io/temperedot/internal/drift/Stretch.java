package io.temperedot.internal.drift;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A column's quantile function between two shares of its weight.
 *
 * @param before the weight of all lower values
 * @param total the column's whole weight
 */
record Stretch(Atoms atoms, double before, double total, double from, double to) {
  /**
   * One range of a column.
   *
   * @param bounds the weight before each range, and last of all; null if there is only one range
   */
  static Stretch of(Atoms atoms, double @Nullable [] bounds, int range) {
    if (bounds == null) {
      return new Stretch(atoms, 0, atoms.total(), 0, 1);
    }
    double total = bounds[bounds.length - 1];
    return new Stretch(
        atoms, bounds[range], total, bounds[range] / total, bounds[range + 1] / total);
  }

  /** The share at which each value ends. */
  double[] ends() {
    double[] ends = new double[atoms.size()];
    double sum = before;
    for (int k = 0; k < ends.length; k++) {
      sum += atoms.weight(k);
      ends[k] = Math.min(to, sum / total);
    }
    ends[ends.length - 1] = to;
    return ends;
  }

  /** The parts that lie within each of another column's ranges, by range. */
  Map<Integer, Stretch> cutAt(double @Nullable [] bounds) {
    if (bounds == null) {
      return Map.of(0, this);
    }
    Map<Integer, Stretch> parts = new HashMap<>();
    int first = 0;
    double passed = before;
    for (int range = 0; range + 1 < bounds.length; range++) {
      double start = Math.max(from, bounds[range] / bounds[bounds.length - 1]);
      double end = Math.min(to, bounds[range + 1] / bounds[bounds.length - 1]);
      if (start < end) {
        int last = first;
        double sum = passed;
        while (last + 1 < atoms.size() && (sum + atoms.weight(last)) / total < end) {
          sum += atoms.weight(last++);
        }
        parts.put(range, new Stretch(atoms.slice(first, last + 1), passed, total, start, end));
        first = last;
        passed = sum;
      }
    }
    return parts;
  }

  /** As bytes, with a text behind them. */
  byte[] packed(String text) {
    ByteBuffer bytes = atoms.packed(32 + 2 * text.length());
    bytes.putDouble(before).putDouble(total).putDouble(from).putDouble(to).asCharBuffer().put(text);
    return bytes.array();
  }

  /** Leaves the bytes at the text. */
  static Stretch unpacked(ByteBuffer bytes) {
    return new Stretch(
        Atoms.unpacked(bytes),
        bytes.getDouble(),
        bytes.getDouble(),
        bytes.getDouble(),
        bytes.getDouble());
  }
}
