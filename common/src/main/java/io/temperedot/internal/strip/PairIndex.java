package io.temperedot.internal.strip;

import java.util.Arrays;

/** Numbers pairs of integers in the order in which they first come. */
public final class PairIndex {
  private long[] pairs = new long[64];

  /** A pair's number plus one; 0 is a free slot. At most half are taken. */
  private int[] slots = new int[128];

  private int size;

  /** The number of a pair of integers that are not negative, a new one if the pair is new. */
  public int numberOf(int first, int second) {
    long pair = (long) first << 32 | second;
    int slot = slotOf(pair);
    if (slots[slot] > 0) {
      return slots[slot] - 1;
    }
    pairs[size++] = pair;
    slots[slot] = size;
    if (size == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * size);
      slots = new int[4 * size];
      for (int k = 0; k < size; k++) {
        slots[slotOf(pairs[k])] = k + 1;
      }
    }
    return size - 1;
  }

  public int size() {
    return size;
  }

  public int first(int number) {
    return (int) (pairs[number] >> 32);
  }

  public int second(int number) {
    return (int) pairs[number];
  }

  private int slotOf(long pair) {
    int slot = (int) (pair * 0x9E3779B97F4A7C15L >>> Long.numberOfLeadingZeros(slots.length - 1));
    while (slots[slot] > 0 && pairs[slots[slot] - 1] != pair) {
      slot = slot + 1 & slots.length - 1;
    }
    return slot;
  }
}
