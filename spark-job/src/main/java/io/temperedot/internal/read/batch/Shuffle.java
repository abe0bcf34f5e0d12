package io.temperedot.internal.read.batch;

import io.temperedot.internal.cluster.SparkWorkers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** The one shuffle of rows: into shards, into groups, or to where their ids meet. */
public final class Shuffle {
  private Shuffle() {}

  /** Tells the partition of each row of a batch, which is of the table with this number. */
  public interface Dealer extends Serializable {
    IntUnaryOperator partitions(int table, Batch rows);
  }

  private record Packet(int table, Batch rows) implements Serializable {}

  /** Deals by the hash of an id, which in the k-th table is its {@code columns[k]}-th. */
  public static Dealer byId(int partitions, int... columns) {
    return (table, rows) -> {
      long[] hashes = rows.ids().get(columns[table]).hashes();
      return row -> (int) (hashes[row] % partitions);
    };
  }

  /** One element in each partition: by table, the batches that arrived, in any order. */
  public static JavaRDD<List<List<Batch>>> of(
      List<JavaRDD<Batch>> tables, int partitions, Dealer dealer) {
    int count = tables.size();
    JavaRDD<Tuple2<Integer, Packet>> packets =
        IntStream.range(0, count)
            .mapToObj(k -> packets(k, tables.get(k), dealer))
            .reduce((first, second) -> first.union(second))
            .orElseThrow();
    return SparkWorkers.shuffle(packets, partitions).map(arrived -> byTable(arrived, count));
  }

  private static List<List<Batch>> byTable(List<Packet> arrived, int count) {
    List<List<Batch>> tables = Stream.<List<Batch>>generate(ArrayList::new).limit(count).toList();
    arrived.forEach(packet -> tables.get(packet.table).add(packet.rows));
    return tables;
  }

  /**
   * Shuffles entries of so many longs by the first, which is a hash. Each partition has one array.
   */
  public static JavaRDD<long[]> hashes(JavaRDD<long[]> parts, int width, int partitions) {
    JavaRDD<Tuple2<Integer, long[]>> dealt =
        parts.flatMap(
            part -> {
              LongStream.Builder[] heaps = new LongStream.Builder[partitions];
              Arrays.setAll(heaps, heap -> LongStream.builder());
              for (int at = 0; at < part.length; at++) {
                heaps[(int) (part[at - at % width] % partitions)].add(part[at]);
              }
              return IntStream.range(0, partitions)
                  .mapToObj(heap -> new Tuple2<>(heap, heaps[heap].build().toArray()))
                  .iterator();
            });
    return SparkWorkers.shuffle(dealt, partitions)
        .map(arrived -> arrived.stream().flatMapToLong(Arrays::stream).toArray());
  }

  private static JavaRDD<Tuple2<Integer, Packet>> packets(
      int table, JavaRDD<Batch> batches, Dealer dealer) {
    return batches.flatMap(
        rows ->
            rows.dealt(dealer.partitions(table, rows)).entrySet().stream()
                .map(heap -> new Tuple2<>(heap.getKey(), new Packet(table, heap.getValue())))
                .iterator());
  }
}
