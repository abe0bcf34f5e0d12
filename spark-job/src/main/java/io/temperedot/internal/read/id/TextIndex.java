package io.temperedot.internal.read.id;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Numbers distinct texts as Spark's rows lend them, without making an object for any: an edge list
 * has two for each pair.
 */
public final class TextIndex implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /**
   * A text of up to this many bytes fits in its slot, so finding it takes one reading of memory.
   */
  private static final int SHORT = 2 * Long.BYTES - 1;

  /** A slot has two longs of a text, and then its number plus one, which is 0 if it is free. */
  private static final int SLOT = 3;

  private byte[] bytes = new byte[64];
  private int[] starts = new int[9];

  /** At most half are taken. */
  private long[] slots = new long[16 * SLOT];

  private int size;

  /** The text's number, a new one if it is new. */
  public int add(UTF8String text) {
    long head = head(text);
    long tail = tail(text);
    int slot = slotOf(text, head, tail);
    if (slots[slot + 2] != 0) {
      return (int) slots[slot + 2] - 1;
    }
    int end = Math.addExact(starts[size], text.numBytes());
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
    }
    text.writeToMemory(bytes, Platform.BYTE_ARRAY_OFFSET + (long) starts[size]);
    starts[++size] = end;
    slots[slot] = head;
    slots[slot + 1] = tail;
    slots[slot + 2] = size;
    if (size + 1 == starts.length) {
      grow();
    }
    return size - 1;
  }

  /** The text's number, or {@link IdIndex#ABSENT}. */
  public int numberOf(UTF8String text) {
    return (int) slots[slotOf(text, head(text), tail(text)) + 2] - 1;
  }

  public UTF8String get(int number) {
    return UTF8String.fromBytes(bytes, starts[number], starts[number + 1] - starts[number]);
  }

  public int size() {
    return size;
  }

  public PackedIds packed() {
    return new PackedIds.Texts(Arrays.copyOf(bytes, starts[size]), Arrays.copyOf(starts, size + 1));
  }

  /** A short text's length and first bytes; a long one's hash, made negative. */
  private static long head(UTF8String text) {
    return text.numBytes() > SHORT
        ? Long.MIN_VALUE | text.hashCode()
        : joined(text, text.numBytes(), 0, Math.min(text.numBytes(), Long.BYTES - 1));
  }

  private static long tail(UTF8String text) {
    return text.numBytes() > SHORT ? 0 : joined(text, 0, Long.BYTES - 1, text.numBytes());
  }

  private static long joined(UTF8String text, long first, int from, int to) {
    long joined = first;
    for (int k = from; k < to; k++) {
      joined =
          joined << Byte.SIZE
              | Byte.toUnsignedLong(
                  Platform.getByte(text.getBaseObject(), text.getBaseOffset() + k));
    }
    return joined;
  }

  private int slotOf(UTF8String text, long head, long tail) {
    int slot = home(head, tail);
    while (slots[slot + 2] != 0
        && !(slots[slot] == head
            && slots[slot + 1] == tail
            && (head >= 0 || text.equals(get((int) slots[slot + 2] - 1))))) {
      slot = next(slot);
    }
    return slot;
  }

  private int home(long head, long tail) {
    long mixed = head * GOLDEN_RATIO;
    return SLOT
        * (int)
            ((mixed ^ mixed >>> 32 ^ tail) * GOLDEN_RATIO
                >>> Long.numberOfLeadingZeros(slots.length / SLOT - 1));
  }

  private int next(int slot) {
    return slot + SLOT == slots.length ? 0 : slot + SLOT;
  }

  private void grow() {
    long[] old = slots;
    starts = Arrays.copyOf(starts, 2 * size + 1);
    slots = new long[2 * old.length];
    for (int from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] != 0) {
        int slot = home(old[from], old[from + 1]);
        while (slots[slot + 2] != 0) {
          slot = next(slot);
        }
        System.arraycopy(old, from, slots, slot, SLOT);
      }
    }
  }
}
