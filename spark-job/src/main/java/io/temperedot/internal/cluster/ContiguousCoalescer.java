package io.temperedot.internal.cluster;

import java.util.Arrays;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;
import scala.collection.JavaConverters;

/**
 * Gives each task a fixed run of neighbouring partitions, since a task costs several times as much
 * as sweeping one strip. Spark's own coalescing groups partitions by where they lie, which would
 * make the order of sums vary by run.
 *
 * <p>Being a {@link Partitioner} makes it serialisable in the sense of Scala 2.12 and 2.13 alike.
 */
final class ContiguousCoalescer extends Partitioner implements PartitionCoalescer {
  private static final long serialVersionUID = 1;

  private final int strips;
  private final int tasks;

  private ContiguousCoalescer(int strips, int tasks) {
    this.strips = strips;
    this.tasks = tasks;
  }

  /** The same elements in the same order, in at most so many partitions. */
  static <T> JavaRDD<T> of(JavaRDD<T> rdd, int tasks) {
    int strips = rdd.getNumPartitions();
    return tasks >= strips
        ? rdd
        : rdd.wrapRDD(
            rdd.rdd()
                .coalesce(
                    tasks, false, Option.apply(new ContiguousCoalescer(strips, tasks)), null));
  }

  @Override
  public int numPartitions() {
    return tasks;
  }

  @Override
  public int getPartition(Object strip) {
    return (int) ((Integer) strip * (long) tasks / strips);
  }

  /** The groups name no host, so the scheduler follows their cached blocks to an executor. */
  @Override
  @SuppressWarnings("deprecation") // The only Java view of a buffer that both Scalas share.
  public PartitionGroup[] coalesce(int most, RDD<?> parent) {
    PartitionGroup[] groups = new PartitionGroup[tasks];
    Arrays.setAll(groups, task -> new PartitionGroup(Option.empty()));
    for (Partition strip : parent.partitions()) {
      JavaConverters.bufferAsJavaList(groups[getPartition(strip.index())].partitions()).add(strip);
    }
    return groups;
  }
}
