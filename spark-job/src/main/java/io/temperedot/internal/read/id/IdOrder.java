package io.temperedot.internal.read.id;

import java.util.Arrays;

/** Sorts ids by their natural order. */
public final class IdOrder {
  private static final int BITS = 7;
  private static final int LAST = (1 << BITS) - 1;

  private IdOrder() {}

  /**
   * Sorts in place. To compare two texts is to wait for memory, so they are first brought near
   * their places by the first characters in which they differ.
   */
  public static void sort(Object[] ids) {
    if (ids.length > 0 && ids[0] instanceof String first) {
      int shared = first.length();
      for (Object id : ids) {
        while (!first.regionMatches(0, (String) id, 0, shared)) {
          shared--;
        }
      }
      int from = shared;
      int placeBits = Integer.SIZE - Integer.numberOfLeadingZeros(ids.length);
      long[] keys = new long[ids.length];
      Arrays.setAll(
          keys,
          k -> key((String) ids[k], from, (Long.SIZE - 1 - placeBits) / BITS) << placeBits | k);
      Arrays.parallelSort(keys);
      Object[] given = ids.clone();
      Arrays.setAll(ids, k -> given[(int) (keys[k] & (1L << placeBits) - 1)]);
    }
    Arrays.parallelSort(ids, null);
  }

  private static long key(String id, int from, int count) {
    long key = 0;
    for (int at = from; at < from + count; at++) {
      key = key << BITS | (at < id.length() ? Math.min(LAST, id.charAt(at)) : 0);
    }
    return key;
  }
}
