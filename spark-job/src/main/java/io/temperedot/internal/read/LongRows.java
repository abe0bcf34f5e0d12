package io.temperedot.internal.read;

import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import scala.Tuple2;

/**
 * Some rows of a side that stays on the executors, in few and flat arrays. The array of a column
 * that is not read is empty.
 *
 * @param positions each row's place in its table; −1 if there is no table
 * @param bounds the values of each column of bounds
 * @param coordinates row after row
 * @param pairs beside an edge list, each row's pairs; otherwise none
 */
public record LongRows(
    PackedIds ids,
    long[] positions,
    double[] weights,
    double[][] bounds,
    double[] coordinates,
    SparseCosts pairs)
    implements Strip {

  @Override
  public long bytes() {
    return (32L + 8L * bounds.length) * size() + 8L * coordinates.length + pairs.bytes();
  }

  /** Rows that are known only from an edge list. */
  static LongRows ofPairs(PackedIds ids, SparseCosts pairs) {
    long[] unknown = new long[ids.size()];
    Arrays.fill(unknown, -1);
    return new LongRows(ids, unknown, new double[0], new double[0][], new double[0], pairs);
  }

  public int size() {
    return positions.length;
  }

  /** How many coordinates a row has. */
  int width() {
    return size() == 0 ? 0 : coordinates.length / size();
  }

  /** New arrays, one for each row. */
  public double[][] points() {
    int width = width();
    double[][] points = new double[size()][];
    Arrays.setAll(points, k -> Arrays.copyOfRange(coordinates, k * width, (k + 1) * width));
    return points;
  }

  public Object id(int row) {
    return ids.get(row);
  }

  /** The ids, unpacked. */
  public Ids ids(DataType type) {
    return new Ids.Listed(ids.unpacked(), type);
  }

  LongRows with(SparseCosts others) {
    return new LongRows(ids, positions, weights, bounds, coordinates, others);
  }

  LongRows named(PackedIds others, long[] places) {
    return new LongRows(others, places, weights, bounds, coordinates, pairs);
  }

  /** The rows at these places. */
  LongRows select(int[] places) {
    return new LongRows(
        ids.select(places),
        Arrays.stream(places).mapToLong(k -> positions[k]).toArray(),
        weights.length == 0 ? weights : Vectors.pick(weights, places),
        Arrays.stream(bounds).map(values -> Vectors.pick(values, places)).toArray(double[][]::new),
        Vectors.pick(coordinates, places, width()),
        pairs.rows() == 0 ? pairs : pairs.select(places));
  }

  /** The rows that go to each partition, for the partitions that get any. */
  Iterator<Tuple2<Integer, LongRows>> dealt(int partitions, IntUnaryOperator partitionOf) {
    IntStream.Builder[] places = new IntStream.Builder[partitions];
    for (int row = 0; row < size(); row++) {
      int partition = partitionOf.applyAsInt(row);
      places[partition] = places[partition] == null ? IntStream.builder() : places[partition];
      places[partition].add(row);
    }
    return IntStream.range(0, partitions)
        .filter(partition -> places[partition] != null)
        .mapToObj(partition -> new Tuple2<>(partition, select(places[partition].build().toArray())))
        .iterator();
  }

  /** Some parts, of which there is at least one, end to end. */
  static LongRows joined(List<LongRows> parts) {
    return new LongRows(
        PackedIds.of(parts.stream().flatMap(part -> Arrays.stream(part.ids.unpacked())).toArray()),
        parts.stream().flatMapToLong(part -> Arrays.stream(part.positions)).toArray(),
        Vectors.joined(parts, LongRows::weights),
        IntStream.range(0, parts.get(0).bounds.length)
            .mapToObj(k -> Vectors.joined(parts, part -> part.bounds[k]))
            .toArray(double[][]::new),
        Vectors.joined(parts, LongRows::coordinates),
        SparseCosts.joined(parts.stream().map(LongRows::pairs).toList()));
  }
}
