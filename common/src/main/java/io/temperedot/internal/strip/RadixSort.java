package io.temperedot.internal.strip;

import java.util.Arrays;

/**
 * A stable sort of doubles by their leading bits, in the order of {@link Double#compare}. It is a
 * few times as fast as {@link Arrays#sort}, and can take a second array along.
 */
public final class RadixSort {
  private static final int FEW = 32;

  /** The counters of one pass should stay in the cache. */
  private static final int MOST_BITS = 14;

  private final long[] keys;
  private final double[] items;
  private final long[] spareKeys;
  private final double[] spareItems;

  private RadixSort(double[] values, double[] items) {
    this.items = items;
    keys = new long[values.length];
    for (int k = 0; k < keys.length; k++) {
      keys[k] = flipped(Double.doubleToLongBits(values[k]));
    }
    spareKeys = new long[keys.length];
    spareItems = new double[items.length];
  }

  /**
   * Sorts in place.
   *
   * @param items one for each value, which move with them; or none
   */
  public static void sort(double[] values, double[] items) {
    RadixSort sort = new RadixSort(values, items);
    sort.spread(0, values.length);
    sort.insert();
    for (int k = 0; k < values.length; k++) {
      values[k] = Double.longBitsToDouble(flipped(sort.keys[k]));
    }
  }

  /** The bits of a negative double count downwards. */
  private static long flipped(long bits) {
    return bits ^ (bits >> 63 >>> 1);
  }

  /** Leaves each key among a few neighbours of its place. */
  private void spread(int from, int to) {
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    for (int k = from; k < to; k++) {
      least = keys[k] < least ? keys[k] : least;
      most = keys[k] > most ? keys[k] : most;
    }
    if (to - from <= FEW || least == most) {
      return;
    }
    int bits = Math.min(MOST_BITS, 33 - Integer.numberOfLeadingZeros(to - from));
    int shift = Math.max(0, 64 - Long.numberOfLeadingZeros(most - least) - bits);
    int[] starts = new int[(int) (most - least >>> shift) + 2];
    starts[0] = from;
    for (int k = from; k < to; k++) {
      starts[(int) (keys[k] - least >>> shift) + 1]++;
    }
    Vectors.accumulate(starts);
    for (int k = from; k < to; k++) {
      int place = starts[(int) (keys[k] - least >>> shift)]++;
      spareKeys[place] = keys[k];
      if (items.length > 0) {
        spareItems[place] = items[k];
      }
    }
    System.arraycopy(spareKeys, from, keys, from, to - from);
    if (items.length > 0) {
      System.arraycopy(spareItems, from, items, from, to - from);
    }
    for (int digit = 0, start = from; start < to; start = starts[digit++]) {
      if (starts[digit] - start > FEW) {
        spread(start, starts[digit]);
      }
    }
  }

  private void insert() {
    for (int next = 1; next < keys.length; next++) {
      long key = keys[next];
      int at = next;
      for (; at > 0 && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
      }
      keys[at] = key;
      if (items.length > 0 && at < next) {
        double item = items[next];
        System.arraycopy(items, at, items, at + 1, next - at);
        items[at] = item;
      }
    }
  }
}
