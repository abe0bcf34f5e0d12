package io.temperedot.internal.read.table;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/** Brings an RDD to the driver without meeting {@code spark.driver.maxResultSize}. */
public final class Gather {
  /** What one job may return: a quarter of Spark's default limit. */
  private static final long JOB_BYTES = 256L << 20;

  private Gather() {}

  /**
   * Hands over every element in order: by reference in local mode, and on a cluster in as many jobs
   * as the size calls for.
   *
   * @param bytes about how large the elements are together
   */
  public static <T> void inOrder(
      SparkWorkers workers, String name, JavaRDD<T> rdd, long bytes, Consumer<T> consumer) {
    if (workers.context().isLocal()) {
      byReference(workers, name, rdd).values().forEach(elements -> elements.forEach(consumer));
      return;
    }
    int partitions = rdd.getNumPartitions();
    int wave = (int) Math.max(1, Math.min(partitions, partitions * JOB_BYTES / (bytes + 1)));
    for (int first = 0; first < partitions; first += wave) {
      int[] wanted = IntStream.range(first, Math.min(partitions, first + wave)).toArray();
      for (List<T> elements : workers.job(name, () -> rdd.collectPartitions(wanted))) {
        elements.forEach(consumer);
      }
    }
  }

  private static <T> Map<Integer, List<T>> byReference(
      SparkWorkers workers, String name, JavaRDD<T> rdd) {
    Map<Integer, List<T>> byPartition = new ConcurrentSkipListMap<>();
    Shared<Map<Integer, List<T>>> shared = workers.share(byPartition);
    try {
      JavaRDD<Integer> done =
          rdd.mapPartitionsWithIndex(
              (partition, elements) -> {
                List<T> held = new ArrayList<>();
                elements.forEachRemaining(held::add);
                shared.get().put(partition, held);
                return List.of(partition).iterator();
              },
              false);
      workers.job(name, done::collect);
      return byPartition;
    } finally {
      workers.release(shared);
    }
  }
}
