package io.temperedot.internal.read.id;

import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.Platform;

/**
 * Numbers distinct texts without making an object for any: an edge list has two for each pair. They
 * come many at a time, since a look-up mostly waits for memory, and many can wait together.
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

  /**
   * Stands beside the hash of a longer text, where a short one has its last bytes and its length.
   */
  private static final long LONG_TEXT = -1;

  private static final int TOGETHER = 64;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final TextList texts = new TextList();

  /** At most half are taken. */
  private long[] slots = new long[16 * SLOT];

  /** Each text's number, a new one if it is new. */
  public int[] addAll(PackedIds.Texts more) {
    return numbers(more, true);
  }

  /** Each text's number, or {@link IdIndex#ABSENT}. */
  public int[] numbersOf(PackedIds.Texts some) {
    return numbers(some, false);
  }

  public int size() {
    return texts.size();
  }

  public PackedIds.Texts packed() {
    return texts.packed();
  }

  private int[] numbers(PackedIds.Texts some, boolean adds) {
    byte[] bytes = some.joined();
    int[] starts = some.starts();
    int[] numbers = new int[some.size()];
    long[] heads = new long[TOGETHER];
    long[] tails = new long[TOGETHER];
    int[] homes = new int[TOGETHER];
    for (int first = 0; first < numbers.length; first += TOGETHER) {
      int count = Math.min(TOGETHER, numbers.length - first);
      while (adds && 2L * SLOT * (size() + count) > slots.length) {
        grow();
      }
      for (int k = 0; k < count; k++) {
        int from = starts[first + k];
        int length = starts[first + k + 1] - from;
        boolean fits = length <= SHORT;
        heads[k] =
            fits
                ? word(bytes, from, Math.min(length, Long.BYTES))
                : XXH64.hashUnsafeBytes(bytes, Platform.BYTE_ARRAY_OFFSET + (long) from, length, 0);
        tails[k] =
            fits
                ? word(bytes, from + Long.BYTES, length - Long.BYTES) << Byte.SIZE | length
                : LONG_TEXT;
        homes[k] = home(heads[k], tails[k]);
      }
      // No branch depends on what this loop reads, so all its slots are fetched at once.
      for (int k = 0; k < count; k++) {
        numbers[first + k] = (int) (slots[homes[k]] + slots[homes[k] + 2]);
      }
      for (int k = 0; k < count; k++) {
        int from = starts[first + k];
        int to = starts[first + k + 1];
        int slot = homes[k];
        while (slots[slot + 2] != 0
            && !(slots[slot] == heads[k]
                && slots[slot + 1] == tails[k]
                && (tails[k] != LONG_TEXT
                    || texts.has((int) slots[slot + 2] - 1, bytes, from, to)))) {
          slot = next(slot);
        }
        if (adds && slots[slot + 2] == 0) {
          texts.add(bytes, from, to);
          slots[slot] = heads[k];
          slots[slot + 1] = tails[k];
          slots[slot + 2] = size();
        }
        numbers[first + k] = (int) slots[slot + 2] - 1;
      }
    }
    return numbers;
  }

  /** Up to eight bytes as a number. */
  private static long word(byte[] bytes, int from, int length) {
    if (length > 0 && from + Long.BYTES <= bytes.length) {
      return (long) WORD.get(bytes, from) & -1L >>> (Long.SIZE - Byte.SIZE * length);
    }
    long word = 0;
    for (int k = length - 1; k >= 0; k--) {
      word = word << Byte.SIZE | Byte.toUnsignedLong(bytes[from + k]);
    }
    return word;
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

    slots = new long[(old.length < 1 << 20 ? 4 : 2) * old.length];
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
