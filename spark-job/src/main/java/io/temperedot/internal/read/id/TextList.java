package io.temperedot.internal.read.id;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/** Texts that are gathered end to end in one array. */
public final class TextList implements Serializable {
  private static final long serialVersionUID = 1;

  private byte[] bytes = new byte[64];
  private int[] starts = new int[9];
  private int size;

  public void add(UTF8String text) {
    int at = extend(text.numBytes());
    text.writeToMemory(bytes, Platform.BYTE_ARRAY_OFFSET + (long) at);
  }

  /** Adds a number as its decimal digits. */
  public void add(long number) {
    int length = number < 0 ? 2 : 1;
    for (long rest = number / 10; rest != 0; rest /= 10) {
      length++;
    }
    int first = extend(length);
    bytes[first] = '-';
    long rest = number;
    for (int at = first + length - 1; at >= first + (number < 0 ? 1 : 0); at--, rest /= 10) {
      bytes[at] = (byte) ('0' + Math.abs(rest % 10));
    }
  }

  void add(byte[] text, int from, int to) {
    int at = extend(to - from);
    System.arraycopy(text, from, bytes, at, to - from);
  }

  /** Makes room for one more text, and returns where it begins. */
  private int extend(int length) {
    int end = Math.addExact(starts[size], length);
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
    }
    if (size + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * size + 1);
    }
    starts[++size] = end;
    return end - length;
  }

  boolean has(int number, byte[] text, int from, int to) {
    return Arrays.equals(bytes, starts[number], starts[number + 1], text, from, to);
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  public PackedIds.Texts packed() {
    return new PackedIds.Texts(Arrays.copyOf(bytes, starts[size]), Arrays.copyOf(starts, size + 1));
  }
}
