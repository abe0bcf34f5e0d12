package io.temperedot.internal.drift;

import io.temperedot.internal.cluster.SparkWorkers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import scala.Tuple2;
import scala.reflect.ClassTag;

/**
 * Spark's sort, on packed runs of values. A key names a <i>range</i>: a side's values on one line,
 * in one group, between two cuts. The first partition takes the ranges' weights, and then each side
 * has so many of its own.
 */
final class Ranges extends Partitioner {
  private static final long serialVersionUID = 1;

  /** Beside the sides' numbers, this starts the keys of weights. */
  private static final char WEIGHTS = '2';

  private final int lanes;

  Ranges(int lanes) {
    this.lanes = lanes;
  }

  /** A side's values on one line, in one group. */
  record Series(int side, String group, int line) implements Serializable {
    String key(int range) {
      return side + "/" + line + "/" + range + "/" + group;
    }

    String keyOfWeights() {
      return WEIGHTS + key(0);
    }

    static Series of(String key) {
      String[] parts = key.substring(key.charAt(0) == WEIGHTS ? 1 : 0).split("/", 4);
      return new Series(Integer.parseInt(parts[0]), parts[3], Integer.parseInt(parts[1]));
    }

    static int range(String key) {
      return Integer.parseInt(key.split("/", 4)[2]);
    }
  }

  /** All that was sent under one key. */
  record Arrived(String key, List<byte[]> runs) {}

  @Override
  public int numPartitions() {
    return 1 + 2 * lanes;
  }

  @Override
  public int getPartition(Object key) {
    char kind = ((String) key).charAt(0);
    int lane = Math.floorMod(XXH64.hashInt(key.hashCode(), 0), lanes);
    return kind == WEIGHTS ? 0 : 1 + (kind - '0') * lanes + lane;
  }

  /** With the classes named, Spark copies the bytes as they are under any serializer. */
  JavaRDD<Tuple2<String, byte[]>> sort(JavaRDD<Tuple2<String, byte[]>> packets) {
    JavaPairRDD<String, byte[]> pairs =
        new JavaPairRDD<>(
            packets.rdd(), ClassTag.apply(String.class), ClassTag.apply(byte[].class));
    return pairs
        .repartitionAndSortWithinPartitions(this, Comparator.naturalOrder())
        .map(pair -> pair);
  }

  static <T> JavaRDD<T> ofWeights(JavaRDD<T> sorted) {
    return SparkWorkers.partitions(sorted, 0, 1);
  }

  <T> JavaRDD<T> ofSide(JavaRDD<T> sorted, int side) {
    return SparkWorkers.partitions(sorted, 1 + side * lanes, 1 + (side + 1) * lanes);
  }

  /** Holds the packets of one key at a time. */
  static Iterator<Arrived> byKey(Iterator<Tuple2<String, byte[]>> sorted) {
    PeekingIterator<Tuple2<String, byte[]>> packets = new PeekingIterator<>(sorted);
    return Stream.generate(() -> packets.hasNext() ? next(packets) : null)
        .takeWhile(Objects::nonNull)
        .iterator();
  }

  private static Arrived next(PeekingIterator<Tuple2<String, byte[]>> packets) {
    Arrived arrived = new Arrived(packets.peek()._1(), new ArrayList<>());
    while (packets.hasNext() && packets.peek()._1().equals(arrived.key)) {
      arrived.runs.add(packets.next()._2());
    }
    return arrived;
  }
}
