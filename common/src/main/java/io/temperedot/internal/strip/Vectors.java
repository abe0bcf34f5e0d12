package io.temperedot.internal.strip;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/** Operations on vectors over the rows or the columns. */
public final class Vectors {
  private Vectors() {}

  public static double[] filled(int size, double value) {
    double[] vector = new double[size];
    Arrays.fill(vector, value);
    return vector;
  }

  /** The vector whose k-th entry is {@code entry(k)}. */
  public static double[] of(int size, IntToDoubleFunction entry) {
    double[] vector = new double[size];
    for (int k = 0; k < size; k++) {
      vector[k] = entry.applyAsDouble(k);
    }
    return vector;
  }

  /** The values at these positions. */
  public static double[] pick(double[] values, int[] positions) {
    return of(positions.length, k -> values[positions[k]]);
  }

  /** The rows at these positions, of a matrix that is stored row after row. */
  public static double[] pick(double[] values, int[] positions, int width) {
    double[] picked = new double[Math.multiplyExact(positions.length, width)];
    for (int k = 0; k < positions.length; k++) {
      System.arraycopy(values, positions[k] * width, picked, k * width, width);
    }
    return picked;
  }

  /** One vector from each part, end to end. */
  public static <T> double[] joined(List<T> parts, Function<T, double[]> vector) {
    double[] whole = new double[parts.stream().mapToInt(part -> vector.apply(part).length).sum()];
    int at = 0;
    for (T part : parts) {
      double[] piece = vector.apply(part);
      System.arraycopy(piece, 0, whole, at, piece.length);
      at += piece.length;
    }
    return whole;
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += a[k] * b[k];
    }
    return sum;
  }

  /** Sorts a short stretch of keys by insertion, and moves their items with them. */
  public static void sortFew(double[] keys, int[] items, int from, int to) {
    for (int next = from + 1; next < to; next++) {
      int item = items[next];
      double key = keys[next];
      int at = next;
      for (; at > from && keys[at - 1] > key; at--) {
        items[at] = items[at - 1];
        keys[at] = keys[at - 1];
      }
      items[at] = item;
      keys[at] = key;
    }
  }

  public static void addInto(double[] sums, double[] more) {
    for (int k = 0; k < sums.length; k++) {
      sums[k] += more[k];
    }
  }

  /**
   * Turns counts into running totals. {@link Arrays#parallelPrefix} would wake other threads for as
   * few as 17 of them.
   */
  public static void accumulate(int[] counts) {
    for (int k = 1; k < counts.length; k++) {
      counts[k] += counts[k - 1];
    }
  }

  /** A compensated sum of so many terms (Neumaier, 1974). */
  public static double sum(int size, IntToDoubleFunction term) {
    double sum = 0;
    double lost = 0;
    for (int k = 0; k < size; k++) {
      double value = term.applyAsDouble(k);
      double next = sum + value;
      lost += Math.abs(sum) >= Math.abs(value) ? (sum - next) + value : (value - next) + sum;
      sum = next;
    }
    return Double.isFinite(sum) ? sum + lost : sum;
  }

  /** The lower median of the values that are positive and finite; NaN if there are none. */
  public static double positiveMedian(double[] values) {
    double[] kept = Arrays.stream(values).filter(x -> x > 0 && Double.isFinite(x)).toArray();
    Arrays.sort(kept);
    return kept.length == 0 ? Double.NaN : kept[(kept.length - 1) / 2];
  }

  /** The positions in order of rising value, by a radix sort. Equal values keep their order. */
  public static int[] order(double[] values) {
    int size = values.length;
    long[] keys = new long[size];
    int[] order = new int[size];
    long varying = 0;
    for (int k = 0; k < size; k++) {
      long bits = Double.doubleToLongBits(values[k]);
      keys[k] = bits ^ (bits >> 63 | Long.MIN_VALUE);
      varying |= keys[k] ^ keys[0];
      order[k] = k;
    }
    int digits = Math.min(1 << 11, 4 * Integer.highestOneBit(size));
    long[] nextKeys = new long[size];
    int[] nextOrder = new int[size];
    while (varying != 0) {
      int shift = Long.numberOfTrailingZeros(varying);
      varying &= ~(digits - 1L << shift);
      moveByDigit(keys, order, shift, digits, nextKeys, nextOrder);
      long[] freeKeys = keys;
      int[] freeOrder = order;
      keys = nextKeys;
      order = nextOrder;
      nextKeys = freeKeys;
      nextOrder = freeOrder;
    }
    return order;
  }

  private static void moveByDigit(
      long[] keys, int[] items, int shift, int digits, long[] toKeys, int[] toItems) {
    int[] starts = new int[digits + 1];
    for (long key : keys) {
      starts[((int) (key >>> shift) & digits - 1) + 1]++;
    }
    accumulate(starts);
    for (int k = 0; k < keys.length; k++) {
      int to = starts[(int) (keys[k] >>> shift) & digits - 1]++;
      toKeys[to] = keys[k];
      toItems[to] = items[k];
    }
  }
}
