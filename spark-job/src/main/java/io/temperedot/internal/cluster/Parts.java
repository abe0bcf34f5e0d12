package io.temperedot.internal.cluster;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;

/**
 * The parts of a table, wherever they lie. Code that is written against this runs alike on the
 * driver and inside the task that holds a small group.
 */
public sealed interface Parts<T> {
  /** Makes something of one part. */
  interface Mapper<T, R> extends Serializable {
    R apply(T part);
  }

  /**
   * Joins what was made of earlier parts with what was made of later ones. It may change either.
   */
  interface Merger<R> extends Serializable {
    R merge(R earlier, R later);
  }

  <R> Parts<R> map(Mapper<T, R> mapper);

  /** Merges something of each part, in order and as it arrives. There is at least one part. */
  <R> R reduce(String name, Mapper<T, R> mapper, Merger<R> merger);

  /**
   * Brings the parts here, in order.
   *
   * @param bytes about how large they are together
   */
  void gather(String name, long bytes, Consumer<T> arrival);

  /** The parts as an RDD, valid until the workers are closed. */
  JavaRDD<T> rdd(SparkWorkers workers);

  /** Something small of each part, in order. */
  default <R> List<R> collect(String name, Mapper<T, R> mapper) {
    List<R> all = new ArrayList<>();
    map(mapper).gather(name, 0, all::add);
    return all;
  }

  /** The sum of a figure of each part. */
  default double sum(String name, Mapper<T, Double> figure) {
    return collect(name, figure).stream().mapToDouble(term -> term).sum();
  }

  /** Parts in this JVM. */
  record Here<T>(List<T> parts) implements Parts<T>, Serializable {
    @Override
    public <R> Parts<R> map(Mapper<T, R> mapper) {
      return new Here<>(parts.stream().map(mapper::apply).toList());
    }

    @Override
    public <R> R reduce(String name, Mapper<T, R> mapper, Merger<R> merger) {
      return parts.stream().map(mapper::apply).reduce(merger::merge).orElseThrow();
    }

    @Override
    public void gather(String name, long bytes, Consumer<T> arrival) {
      parts.forEach(arrival);
    }

    @Override
    public JavaRDD<T> rdd(SparkWorkers workers) {
      return workers.distribute(parts, workers.parallelism());
    }
  }

  /** Parts on the executors. */
  record Spread<T>(SparkWorkers workers, JavaRDD<T> rdd) implements Parts<T> {
    @Override
    public <R> Parts<R> map(Mapper<T, R> mapper) {
      return new Spread<>(workers, rdd.map(mapper::apply));
    }

    @Override
    public <R> R reduce(String name, Mapper<T, R> mapper, Merger<R> merger) {
      JavaRDD<R> byTask =
          workers
              .inRuns(rdd, 1)
              .mapPartitions(
                  own -> {
                    List<R> merged = new ArrayList<>();
                    own.forEachRemaining(part -> mergeInto(merged, mapper.apply(part), merger));
                    return merged.iterator();
                  });
      List<R> merged = new ArrayList<>();
      workers.forEachOrdered(name, byTask, next -> mergeInto(merged, next, merger));
      return merged.get(0);
    }

    private static <R> void mergeInto(List<R> merged, R next, Merger<R> merger) {
      merged.add(merged.isEmpty() ? next : merger.merge(merged.remove(0), next));
    }

    @Override
    public void gather(String name, long bytes, Consumer<T> arrival) {
      workers.gather(name, rdd, bytes, arrival);
    }

    @Override
    public JavaRDD<T> rdd(SparkWorkers any) {
      return rdd;
    }
  }
}
