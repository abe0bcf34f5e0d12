package io.temperedot.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The distinct ids of a chunk, while it is cached. Text and longs are packed into one array: tens
 * of millions of small objects would take three times the room, and most of the collector's time.
 */
sealed interface PackedIds extends Serializable {
  /** Packs ids other than text that are all of one class, and at least one. */
  static PackedIds of(Object[] ids) {
    return ids[0] instanceof Long
        ? new Longs(Arrays.stream(ids).mapToLong(id -> (Long) id).toArray())
        : new Others(ids);
  }

  int size();

  Object get(int number);

  /** The k-th id is the UTF-8 from {@code starts[k]} up to {@code starts[k + 1]}. */
  record Texts(byte[] joined, int[] starts) implements PackedIds {
    @Override
    public int size() {
      return starts.length - 1;
    }

    @Override
    public Object get(int number) {
      return new String(joined, starts[number], starts[number + 1] - starts[number], UTF_8);
    }
  }

  /** 64-bit integers. */
  record Longs(long[] values) implements PackedIds {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public Object get(int number) {
      return values[number];
    }
  }

  /** Ids of any other type, as they are. */
  record Others(Object[] values) implements PackedIds {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public Object get(int number) {
      return values[number];
    }
  }
}
