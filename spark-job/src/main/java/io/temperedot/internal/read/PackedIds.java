package io.temperedot.internal.read;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * The distinct ids of a chunk, while it is cached. Text and longs are packed into one array: tens
 * of millions of small objects would take three times the room, and most of the collector's time.
 */
sealed interface PackedIds extends Serializable {
  /** Packs ids that are all of one class, and at least one. */
  static PackedIds of(Object[] ids) {
    if (ids[0] instanceof Long) {
      return new Longs(Arrays.stream(ids).mapToLong(id -> (Long) id).toArray());
    }
    if (!(ids[0] instanceof String)) {
      return new Others(ids);
    }
    int[] starts = new int[ids.length + 1];
    for (int k = 0; k < ids.length; k++) {
      starts[k + 1] = Math.addExact(starts[k], ids[k].toString().length());
    }
    return new Texts(
        Arrays.stream(ids).map(Object::toString).collect(Collectors.joining()), starts);
  }

  int size();

  Object get(int number);

  /** The k-th id is the text from {@code starts[k]} up to {@code starts[k + 1]}. */
  record Texts(String joined, int[] starts) implements PackedIds {
    @Override
    public int size() {
      return starts.length - 1;
    }

    @Override
    public Object get(int number) {
      return joined.substring(starts[number], starts[number + 1]);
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
