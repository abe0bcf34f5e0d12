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

  /** The positions in order of rising value. Equal values keep their order. */
  public static int[] order(double[] values) {
    double[] positions = of(values.length, k -> k);
    RadixSort.sort(values.clone(), positions);
    int[] order = new int[values.length];
    Arrays.setAll(order, k -> (int) positions[k]);
    return order;
  }
}
