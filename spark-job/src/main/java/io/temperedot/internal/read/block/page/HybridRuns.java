package io.temperedot.internal.read.block.page;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;

/**
 * Small integers in Parquet's hybrid of repeated and bit-packed runs. Unlike Parquet's decoder this
 * one passes over a repeated run in one step, and a block's levels are little else.
 */
final class HybridRuns {
  private final ByteBuffer bytes;
  private final int width;
  private long left;
  private boolean packed;
  private int repeated;
  private long bits;
  private int bitCount;

  HybridRuns(ByteBuffer bytes, int width) {
    this.bytes = bytes.order(ByteOrder.LITTLE_ENDIAN);
    this.width = width;
  }

  /** Which of the first {@code count} levels are below {@code bound}. */
  static BitSet levelsBelow(ByteBuffer bytes, int maxLevel, int count, int bound) {
    HybridRuns runs = new HybridRuns(bytes, Integer.SIZE - Integer.numberOfLeadingZeros(maxLevel));
    BitSet below = new BitSet();
    for (int at = 0, end; at < count; at = end) {
      end = at + runs.take(count - at);
      if (runs.packed) {
        for (int k = at; k < end; k++) {
          if (runs.unpack() < bound) {
            below.set(k);
          }
        }
      } else if (runs.repeated < bound) {
        below.set(at, end);
      }
    }
    return below;
  }

  /** Reads the next integers as positions in a dictionary. */
  void lookUp(double[] dictionary, double[] into, int from, int count) {
    for (int at = from, end; at < from + count; at = end) {
      end = at + take(from + count - at);
      int k = at;
      if (packed && bitCount == 0) {
        // Eight integers end on a byte, and each is cut from one reading of eight bytes.
        for (; k + Byte.SIZE <= end && bytes.remaining() >= width + Long.BYTES; k += Byte.SIZE) {
          int start = bytes.position();
          for (int n = 0, bit = 0; n < Byte.SIZE; n++, bit += width) {
            long word = bytes.getLong(start + bit / Byte.SIZE) >>> bit % Byte.SIZE;
            into[k + n] = dictionary[(int) (word & (1L << width) - 1)];
          }
          bytes.position(start + width);
        }
      }
      for (; k < end; k++) {
        into[k] = dictionary[packed ? unpack() : repeated];
      }
    }
  }

  /** Claims up to {@code wanted} integers of one run, and tells how many. */
  private int take(int wanted) {
    while (left == 0) {
      int header = varint();
      packed = (header & 1) == 1;
      left = packed ? 8L * (header >>> 1) : header >>> 1;
      repeated = 0;
      for (int shift = 0; !packed && shift < width; shift += Byte.SIZE) {
        repeated |= Byte.toUnsignedInt(bytes.get()) << shift;
      }
    }
    int taken = (int) Math.min(left, wanted);
    left -= taken;
    return taken;
  }

  private int unpack() {
    while (bitCount < width) {
      bits |= Byte.toUnsignedLong(bytes.get()) << bitCount;
      bitCount += Byte.SIZE;
    }
    int value = (int) (bits & ((1L << width) - 1));
    bits >>>= width;
    bitCount -= width;
    return value;
  }

  private int varint() {
    int value = 0;
    for (int shift = 0; ; shift += 7) {
      byte part = bytes.get();
      value |= (part & 0x7f) << shift;
      if (part >= 0) {
        return value;
      }
    }
  }
}
