package io.temperedot.internal.read;

import java.util.Arrays;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Numbers distinct texts as Spark's rows lend them, without making an object for any: an edge list
 * has two for each pair.
 */
final class TextIndex {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** A text of up to this many bytes fits in its key, beside its length. */
  private static final int SHORT = Long.BYTES - 1;

  private byte[] bytes = new byte[64];
  private int[] starts = new int[9];

  /** Pairs of a text's key and its number plus one, which is 0 if free. At most half are taken. */
  private long[] slots = new long[32];

  private int size;

  /** The text's number, a new one if it is new. */
  int add(UTF8String text) {
    long key = keyOf(text);
    int slot = home(key);
    for (; slots[slot + 1] != 0; slot = (slot + 2) & (slots.length - 1)) {
      int number = (int) slots[slot + 1] - 1;
      if (slots[slot] == key && (text.numBytes() <= SHORT || holds(number, text))) {
        return number;
      }
    }
    int end = Math.addExact(starts[size], text.numBytes());
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
    }
    for (int k = 0; k < text.numBytes(); k++) {
      bytes[starts[size] + k] = byteAt(text, k);
    }
    starts[++size] = end;
    slots[slot] = key;
    slots[slot + 1] = size;
    if (size + 1 == starts.length) {
      grow();
    }
    return size - 1;
  }

  PackedIds packed() {
    return new PackedIds.Texts(Arrays.copyOf(bytes, starts[size]), Arrays.copyOf(starts, size + 1));
  }

  /** A short text itself, so that finding it takes one reading of memory; else a negative hash. */
  private static long keyOf(UTF8String text) {
    if (text.numBytes() > SHORT) {
      return Long.MIN_VALUE | text.hashCode();
    }
    long key = text.numBytes();
    for (int k = 0; k < text.numBytes(); k++) {
      key = key << Byte.SIZE | Byte.toUnsignedLong(byteAt(text, k));
    }
    return key;
  }

  private static byte byteAt(UTF8String text, int position) {
    return Platform.getByte(text.getBaseObject(), text.getBaseOffset() + position);
  }

  private boolean holds(int number, UTF8String text) {
    return text.equals(
        UTF8String.fromBytes(bytes, starts[number], starts[number + 1] - starts[number]));
  }

  private int home(long key) {
    return (int) (key * GOLDEN_RATIO >>> Long.numberOfLeadingZeros(slots.length - 1)) & ~1;
  }

  private void grow() {
    long[] old = slots;
    starts = Arrays.copyOf(starts, 2 * size + 1);
    slots = new long[2 * old.length];
    for (int from = 0; from < old.length; from += 2) {
      if (old[from + 1] != 0) {
        int slot = home(old[from]);
        while (slots[slot + 1] != 0) {
          slot = (slot + 2) & (slots.length - 1);
        }
        System.arraycopy(old, from, slots, slot, 2);
      }
    }
  }
}
