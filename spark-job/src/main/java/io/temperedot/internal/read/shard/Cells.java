package io.temperedot.internal.read.shard;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.Shuffle;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Cuts a long side into shards of neighbouring rows, by a k-d tree on a sample. A shard's rows then
 * want the same few points of the other side. The cells and the order within them follow from the
 * rows alone, and not from how they were partitioned or from the size of the cluster.
 *
 * @param axes by node of the tree, whose root is 1 and whose children are 2k and 2k + 1
 * @param cuts by node, the first row that goes to the right
 */
record Cells(Keys keys, int[] axes, Key[] cuts) implements Serializable {
  private static final int FEWEST = 16;
  private static final int ROWS_PER_CELL = 1 << 17;
  private static final int NUMBERS_PER_CELL = 1 << 22;
  private static final int SAMPLED_PER_CELL = 128;

  /** Gives each row a few numbers, which are near for rows that are alike. */
  interface Keys extends Serializable {
    double[][] of(Batch rows);
  }

  /** A row's numbers, and the hash of its id, which decides where those are equal. */
  record Key(double[] values, long hash) implements Serializable {
    static Comparator<Key> along(int axis) {
      return (a, b) ->
          a.values[axis] == b.values[axis]
              ? Long.compare(a.hash, b.hash)
              : Double.compare(a.values[axis], b.values[axis]);
    }
  }

  /**
   * Shuffles the rows into shards, and caches those.
   *
   * @param numbers how many coordinates or pairs the rows have together
   */
  static Parts.Spread<Shards.Part> arrange(
      SparkWorkers workers,
      JavaRDD<Batch> rows,
      SideFormat format,
      long size,
      long numbers,
      Keys keys) {
    long wanted = Math.max(FEWEST, Math.max(size / ROWS_PER_CELL, numbers / NUMBERS_PER_CELL));
    int count = (int) Long.highestOneBit(Math.min(2 * wanted - 1, Math.max(1, size / FEWEST)));
    long below = (long) (Math.min(1, (double) SAMPLED_PER_CELL * count / (double) size) * 0x1p63);
    Key[] sample =
        workers
            .collect("sample", rows.flatMap(part -> sample(part, keys, below)))
            .toArray(Key[]::new);
    Cells cells = new Cells(keys, new int[count], new Key[count]);
    cells.split(1, sample, 0, sample.length);
    Shared<Cells> shared = workers.share(cells);
    JavaRDD<Batch> shards =
        workers.cache(
            "shards",
            Shuffle.of(List.of(rows), count, (table, part) -> shared.get().deal(part))
                .map(arrived -> ordered(Batch.joined(arrived.get(0)), keys)),
            StorageLevel.MEMORY_AND_DISK());
    // As a pass, so that each shard is cached where later passes will look for it.
    List<Integer> sizes =
        workers
            .inPlace(shards)
            .reduce("arrange", Pass.<Batch, Integer>listing(shard -> shard.size()));
    long[] firsts = new long[count];
    for (int k = 1; k < count; k++) {
      firsts[k] = firsts[k - 1] + sizes.get(k - 1);
    }
    return new Parts.Spread<>(
        workers,
        shards.mapPartitionsWithIndex(
            (k, one) -> List.of(new Shards.Part(k, firsts[k], one.next(), format, size)).iterator(),
            false));
  }

  private static Iterator<Key> sample(Batch rows, Keys keys, long below) {
    long[] hashes = rows.ids().get(0).hashes();
    int[] chosen = IntStream.range(0, hashes.length).filter(k -> hashes[k] <= below).toArray();
    double[][] values = keys.of(rows.select(chosen));
    return IntStream.range(0, chosen.length)
        .mapToObj(k -> new Key(values[k], hashes[chosen[k]]))
        .iterator();
  }

  private void split(int node, Key[] sample, int from, int to) {
    if (node >= cuts.length) {
      return;
    }
    double widest = -1;
    for (int axis = 0; axis < sample[from].values.length; axis++) {
      int along = axis;
      DoubleSummaryStatistics range =
          Arrays.stream(sample, from, to).mapToDouble(key -> key.values[along]).summaryStatistics();
      if (range.getMax() - range.getMin() > widest) {
        widest = range.getMax() - range.getMin();
        axes[node] = axis;
      }
    }
    Arrays.sort(sample, from, to, Key.along(axes[node]));
    int middle = (from + to) >>> 1;
    cuts[node] = sample[middle];
    split(2 * node, sample, from, middle);
    split(2 * node + 1, sample, middle, to);
  }

  /** The first cut decides a shard's lowest bit, so that a task's run of shards is a fair mix. */
  private IntUnaryOperator deal(Batch rows) {
    long[] hashes = rows.ids().get(0).hashes();
    double[][] values = keys.of(rows);
    return row -> {
      Key key = new Key(values[row], hashes[row]);
      int shard = 0;
      for (int node = 1, bit = 1; node < cuts.length; bit *= 2) {
        boolean right = Key.along(axes[node]).compare(key, cuts[node]) >= 0;
        shard += right ? bit : 0;
        node = 2 * node + (right ? 1 : 0);
      }
      return shard;
    };
  }

  /**
   * The order in which the rows arrived leaves no trace, so a shard that is made again is the same.
   */
  private static Batch ordered(Batch rows, Keys keys) {
    long[] hashes = rows.ids().get(0).hashes();
    long[] sorted = hashes.clone();
    Arrays.sort(sorted);
    int[] byHash =
        Vectors.order(Vectors.of(hashes.length, k -> Arrays.binarySearch(sorted, hashes[k])));
    return rows.select(SpatialOrder.of(Cloud.of(keys.of(rows), Metric.SQEUCLIDEAN), byHash));
  }
}
