package io.temperedot.internal.read.id;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Ids while they are cached or sent. Text and longs are packed into one array: tens of millions of
 * small objects would take three times the room, and most of the collector's time.
 */
public sealed interface PackedIds extends Serializable {
  /** Stands in a row that has no value. */
  enum Missing {
    ID
  }

  /** Packs ids that are all of one class, or missing. */
  static PackedIds of(Object[] ids) {
    Object first = ids.length == 0 || ArrayUtils.contains(ids, Missing.ID) ? ids : ids[0];
    if (first instanceof String) {
      TextList list = new TextList();
      for (Object id : ids) {
        list.add(UTF8String.fromString((String) id));
      }
      return list.packed();
    }
    if (first instanceof Integer) {
      return new Ints(Arrays.stream(ids).mapToInt(id -> (Integer) id).toArray());
    }
    return first instanceof Long
        ? new Longs(Arrays.stream(ids).mapToLong(id -> (Long) id).toArray())
        : new Others(ids);
  }

  /** Some parts of one column, end to end. */
  static PackedIds joined(List<PackedIds> parts) {
    if (parts.stream().allMatch(Longs.class::isInstance)) {
      return new Longs(
          parts.stream().flatMapToLong(part -> Arrays.stream(((Longs) part).values)).toArray());
    }
    if (!(parts.get(0) instanceof Coded)) {
      return of(parts.stream().flatMap(part -> Arrays.stream(part.unpacked())).toArray());
    }
    IdIndex seen = new IdIndex();
    IntStream.Builder codes = IntStream.builder();
    for (PackedIds part : parts) {
      int[] numbers = Arrays.stream(part.coded().distinct.unpacked()).mapToInt(seen::add).toArray();
      Arrays.stream(part.coded().codes).forEach(code -> codes.add(numbers[code]));
    }
    return new Coded(of(seen.toArray()), codes.build().toArray());
  }

  int size();

  Object get(int number);

  /** An id as text, which may share this one's memory. */
  default UTF8String text(int number) {
    return UTF8String.fromString(Ids.textOf(get(number)));
  }

  /** All the ids as text. */
  default Texts texts() {
    if (this instanceof Texts texts) {
      return texts;
    }
    TextList list = new TextList();
    if (this instanceof Longs longs) {
      Arrays.stream(longs.values).forEach(list::add);
    } else if (this instanceof Ints ints) {
      Arrays.stream(ints.values).forEach(list::add);
    } else {
      IntStream.range(0, size()).forEach(k -> list.add(text(k)));
    }
    return list.packed();
  }

  default Object[] unpacked() {
    Object[] ids = new Object[size()];
    Arrays.setAll(ids, this::get);
    return ids;
  }

  /** The first row without a value, or −1. */
  default int firstMissing() {
    return this instanceof Others ids ? ArrayUtils.indexOf(ids.values, Missing.ID) : -1;
  }

  /** These ids, which were read as a column whose values repeat. */
  default Coded coded() {
    return (Coded) this;
  }

  /** The ids at these places. */
  default PackedIds select(int[] places) {
    Object[] ids = new Object[places.length];
    Arrays.setAll(ids, k -> get(places[k]));
    return of(ids);
  }

  /**
   * 64 bits for each id. They follow from its text, so 7 and "7" have the same, and so have two
   * spellings of an accent. They are never negative.
   */
  default long[] hashes() {
    long[] hashes = new long[size()];
    Texts texts = texts();
    Arrays.setAll(hashes, k -> hash(texts.text(k)));
    return hashes;
  }

  private static long hash(UTF8String id) {
    boolean ascii = id.numChars() == id.numBytes();
    UTF8String text =
        ascii
            ? id
            : UTF8String.fromString(Normalizer.normalize(id.toString(), Normalizer.Form.NFC));
    return XXH64.hashUTF8String(text, 0) >>> 1;
  }

  /** Ids that repeat. Each is held once, and the rows refer to it by its number. */
  record Coded(PackedIds distinct, int[] codes) implements PackedIds {
    @Override
    public int size() {
      return codes.length;
    }

    @Override
    public Object get(int number) {
      return distinct.get(codes[number]);
    }

    @Override
    public PackedIds select(int[] places) {
      IdIndex seen = new IdIndex();
      int[] renumbered = Arrays.stream(places).map(k -> seen.add(codes[k])).toArray();
      int[] kept = Arrays.stream(seen.toArray()).mapToInt(code -> (Integer) code).toArray();
      return new Coded(distinct.select(kept), renumbered);
    }

    @Override
    public long[] hashes() {
      long[] hashes = distinct.hashes();
      return Arrays.stream(codes).mapToLong(code -> hashes[code]).toArray();
    }
  }

  /** 32-bit integers. */
  record Ints(int[] values) implements PackedIds {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public Object get(int number) {
      return values[number];
    }
  }

  /** The k-th id is the UTF-8 from {@code starts[k]} up to {@code starts[k + 1]}. */
  record Texts(byte[] joined, int[] starts) implements PackedIds {
    @Override
    public int size() {
      return starts.length - 1;
    }

    @Override
    public UTF8String text(int number) {
      return UTF8String.fromBytes(joined, starts[number], starts[number + 1] - starts[number]);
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
