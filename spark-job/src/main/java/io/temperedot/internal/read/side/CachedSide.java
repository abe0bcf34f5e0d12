package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.PackedCoordinates;
import io.temperedot.internal.read.table.Scan;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * A source or target table that is read once and stays on the executors, to be sharded or grouped.
 *
 * @param rows with their positions. They are valid until the workers are closed
 * @param release drops the cache behind them
 */
public record CachedSide(JavaRDD<Batch> rows, Survey survey, Moments moments, Runnable release) {
  /** What the driver learns of a partition. The moments are merged, since those can be large. */
  private record Found(List<Scan.Placed<Survey.Digest>> digests, Moments moments)
      implements Serializable {}

  /** With {@code crossed}, the moments have the covariances. */
  public static CachedSide of(SparkWorkers workers, SideInput input, boolean crossed) {
    SideFormat format = input.format();
    JavaRDD<Scan.Placed<Batch>> cached =
        workers.cache(
            format.table(),
            input.batches().rdd(workers).filter(part -> part.batch().size() > 0),
            StorageLevel.MEMORY_AND_DISK());
    List<Scan.Placed<Survey.Digest>> digests = new ArrayList<>();
    List<Integer> before = new ArrayList<>();
    Moments moments = new Moments(crossed);
    workers.forEachOrdered(
        "read " + format.table(),
        cached.mapPartitions(own -> List.of(survey(format, own, crossed)).iterator()),
        found -> {
          before.add(digests.size());
          digests.addAll(found.digests);
          merge(moments, found.moments);
        });
    List<Integer> order =
        IntStream.range(0, digests.size())
            .boxed()
            .sorted(Comparator.comparing(digests::get, Scan.Placed.ORDER))
            .toList();
    long[] firsts = new long[order.size()];
    for (int k = 1; k < firsts.length; k++) {
      firsts[order.get(k)] =
          firsts[order.get(k - 1)] + digests.get(order.get(k - 1)).batch().rows();
    }
    JavaRDD<Batch> rows =
        cached.mapPartitionsWithIndex(
            (partition, own) -> {
              AtomicInteger next = new AtomicInteger(before.get(partition));
              return IteratorUtils.transformedIterator(
                  own, part -> part.batch().from(firsts[next.getAndIncrement()]));
            },
            false);
    Survey survey = new Survey(format, order.stream().map(k -> digests.get(k).batch()).toList());
    return new CachedSide(rows, survey, moments, () -> workers.uncache(cached));
  }

  private static Found survey(
      SideFormat format, Iterator<Scan.Placed<Batch>> parts, boolean crossed) {
    Found found = new Found(new ArrayList<>(), new Moments(crossed));
    parts.forEachRemaining(
        part -> {
          found.digests.add(part.with(Survey.Digest.of(format, part.batch())));
          PackedCoordinates points = part.batch().coordinates();
          if (points.starts().length == 0) {
            merge(found.moments, Moments.of(points.points(), crossed));
          }
        });
    return found;
  }

  /** Points of another width are left out. The survey refuses them, unless their group differs. */
  private static void merge(Moments moments, Moments more) {
    if (moments.dimensions() == 0 || moments.dimensions() == more.dimensions()) {
      moments.merge(more);
    }
  }
}
