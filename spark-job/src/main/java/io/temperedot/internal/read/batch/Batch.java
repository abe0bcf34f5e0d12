package io.temperedot.internal.read.batch;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a side's table, of an edge list or of a stored result, in few and flat arrays.
 *
 * @param ids a side's candidates for its ids, or the two ends of each pair
 * @param keys the columns that tell the groups apart
 * @param numbers any further columns, such as weights, bounds or costs, by name
 * @param labels further columns of any type, whose values repeat, by name
 * @param positions each row's place in its table; empty until the rows are counted
 * @param pairs in a shard beside an edge list, each row's pairs; otherwise none
 * @param marks in a shard, each row's marks of listed pairs, as columns; otherwise none
 */
public record Batch(
    int size,
    List<PackedIds> ids,
    List<PackedIds> keys,
    Map<String, double[]> numbers,
    Map<String, PackedIds> labels,
    PackedCoordinates coordinates,
    long[] positions,
    SparseCosts pairs,
    SparseCosts marks)
    implements Strip {
  private static final SparseCosts NO_PAIRS = SparseCosts.empty(0);

  /** Rows as they are read. */
  Batch(
      int size,
      List<PackedIds> ids,
      List<PackedIds> keys,
      Map<String, double[]> numbers,
      Map<String, PackedIds> labels,
      PackedCoordinates coordinates) {
    this(size, ids, keys, numbers, labels, coordinates, new long[0], NO_PAIRS, NO_PAIRS);
  }

  /** Rows of which only the ids are known. */
  public static Batch of(PackedIds ids) {
    return new Batch(
        ids.size(), List.of(ids), List.of(), Map.of(), Map.of(), PackedCoordinates.NONE);
  }

  /** Some batches of one table, end to end. */
  public static Batch joined(List<Batch> parts) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? of(PackedIds.of(new Object[0])) : parts.get(0);
    }
    return new Batch(
        parts.stream().mapToInt(Batch::size).sum(),
        joined(parts, Batch::ids),
        joined(parts, Batch::keys),
        parts.get(0).numbersFrom(name -> Vectors.joined(parts, part -> part.number(name))),
        parts
            .get(0)
            .labelsFrom(
                name -> PackedIds.joined(parts.stream().map(part -> part.label(name)).toList())),
        PackedCoordinates.joined(parts.stream().map(Batch::coordinates).toList()),
        parts.stream().flatMapToLong(part -> Arrays.stream(part.positions)).toArray(),
        SparseCosts.joined(parts.stream().map(Batch::pairs).toList()),
        SparseCosts.joined(parts.stream().map(Batch::marks).toList()));
  }

  private static List<PackedIds> joined(
      List<Batch> parts, Function<Batch, List<PackedIds>> columns) {
    return IntStream.range(0, columns.apply(parts.get(0)).size())
        .mapToObj(
            k -> PackedIds.joined(parts.stream().map(part -> columns.apply(part).get(k)).toList()))
        .toList();
  }

  @Override
  public long bytes() {
    return (24L + 8L * numbers.size() + 4L * labels.size()) * size
        + 8L * coordinates.values().length
        + pairs.bytes()
        + marks.bytes();
  }

  /** The position of the first row; 0 if the rows are not counted. */
  public long first() {
    return positions.length == 0 ? 0 : positions[0];
  }

  /** A column of numbers; empty if there is none of that name. */
  public double[] number(@Nullable String name) {
    return name == null ? new double[0] : numbers.getOrDefault(name, new double[0]);
  }

  public Batch with(List<PackedIds> otherIds) {
    return new Batch(size, otherIds, keys, numbers, labels, coordinates, positions, pairs, marks);
  }

  public Batch with(PackedCoordinates others) {
    return new Batch(size, ids, keys, numbers, labels, others, positions, pairs, marks);
  }

  public Batch with(SparseCosts others) {
    return new Batch(size, ids, keys, numbers, labels, coordinates, positions, others, marks);
  }

  public Batch withMarks(SparseCosts others) {
    return new Batch(size, ids, keys, numbers, labels, coordinates, positions, pairs, others);
  }

  /** The same rows, with so many of their table before them. */
  public Batch from(long first) {
    long[] places = LongStream.range(first, first + size).toArray();
    return new Batch(size, ids, keys, numbers, labels, coordinates, places, pairs, marks);
  }

  /** The rows at these places. */
  public Batch select(int[] rows) {
    return new Batch(
        rows.length,
        ids.stream().map(column -> column.select(rows)).toList(),
        keys.stream().map(column -> column.select(rows)).toList(),
        numbersFrom(name -> Vectors.pick(number(name), rows)),
        labelsFrom(name -> label(name).select(rows)),
        coordinates.select(rows),
        positions.length == 0
            ? positions
            : Arrays.stream(rows).mapToLong(k -> positions[k]).toArray(),
        pairs.rows() == 0 ? pairs : pairs.select(rows),
        marks.rows() == 0 ? marks : marks.select(rows));
  }

  /** The rows by the heap that each goes to, for the heaps that get any. They keep their order. */
  public Map<Integer, Batch> dealt(IntUnaryOperator heapOf) {
    Map<Integer, IntStream.Builder> rows = new TreeMap<>();
    IntStream.Builder last = IntStream.builder();
    for (int row = 0, earlier = -1; row < size; row++) {
      int heap = heapOf.applyAsInt(row);
      last = heap == earlier ? last : rows.computeIfAbsent(heap, first -> IntStream.builder());
      last.add(row);
      earlier = heap;
    }
    Map<Integer, Batch> heaps = new TreeMap<>();
    rows.forEach(
        (heap, own) -> heaps.put(heap, rows.size() == 1 ? this : select(own.build().toArray())));
    return heaps;
  }

  /** For each row, 63 bits that follow from its keys. */
  public long[] keyHashes() {
    long[] hashes = new long[size];
    for (PackedIds column : keys) {
      long[] own = column.hashes();
      Arrays.setAll(hashes, row -> XXH64.hashLong(own[row], hashes[row]) >>> 1);
    }
    return hashes;
  }

  /** The rows of each group. */
  public Map<GroupKey, Batch> byGroup() {
    int[] numbers = new int[size];
    for (PackedIds column : keys) {
      IdIndex seen = new IdIndex();
      int[] codes = column.coded().codes();
      Arrays.setAll(numbers, row -> seen.add((long) numbers[row] * size + codes[row]));
    }
    Map<GroupKey, Batch> groups = new LinkedHashMap<>();
    dealt(row -> numbers[row])
        .values()
        .forEach(rows -> groups.put(GroupKey.of(rows.keys, 0), rows));
    return groups;
  }

  private Map<String, double[]> numbersFrom(Function<String, double[]> values) {
    return numbers.keySet().stream().collect(Collectors.toMap(name -> name, values));
  }

  private PackedIds label(String name) {
    return Objects.requireNonNull(labels.get(name));
  }

  private Map<String, PackedIds> labelsFrom(Function<String, PackedIds> values) {
    return labels.keySet().stream().collect(Collectors.toMap(name -> name, values));
  }
}
