package io.temperedot.internal.cluster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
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

  /** Whether each strip is to get its task's partition, and not each task its strips'. */
  private final boolean undoing;

  private ContiguousCoalescer(int strips, int tasks, boolean undoing) {
    this.strips = strips;
    this.tasks = tasks;
    this.undoing = undoing;
  }

  /** The same elements in the same order, in at most so many partitions. */
  static <T> JavaRDD<T> of(JavaRDD<T> rdd, int tasks) {
    int strips = rdd.getNumPartitions();
    return tasks >= strips ? rdd : new ContiguousCoalescer(strips, tasks, false).regroup(rdd);
  }

  /** Gives so many strips a partition each again, without a shuffle. */
  static <T> JavaRDD<T> undo(JavaRDD<T> runs, int strips) {
    if (runs.getNumPartitions() == strips) {
      return runs;
    }
    ContiguousCoalescer coalescer = new ContiguousCoalescer(strips, runs.getNumPartitions(), true);
    return coalescer.regroup(runs).mapPartitionsWithIndex(coalescer::pick, false);
  }

  private <T> JavaRDD<T> regroup(JavaRDD<T> rdd) {
    return rdd.wrapRDD(
        rdd.rdd().coalesce(undoing ? strips : tasks, false, Option.apply(this), null));
  }

  /** The run is read to its end, where Spark lets go of its cached block. */
  private <T> Iterator<T> pick(int strip, Iterator<T> run) {
    List<T> all = new ArrayList<>();
    run.forEachRemaining(all::add);
    int first = Math.toIntExact((getPartition(strip) * (long) strips + tasks - 1) / tasks);
    return List.of(all.get(strip - first)).iterator();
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
    PartitionGroup[] groups = new PartitionGroup[most];
    Arrays.setAll(groups, group -> new PartitionGroup(Option.empty()));
    Partition[] parts = parent.partitions();
    for (int strip = 0; strip < strips; strip++) {
      int task = getPartition(strip);
      JavaConverters.bufferAsJavaList(groups[undoing ? strip : task].partitions())
          .add(parts[undoing ? task : strip]);
    }
    return groups;
  }
}
