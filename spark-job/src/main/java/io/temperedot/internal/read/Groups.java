package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.Shuffle;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.strategy.Strategy;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * The inputs of many problems, shuffled once. Small groups share partitions, so that each lies
 * whole in one task, and a large group has partitions of its own.
 *
 * @param keys the grouping columns, with the type that all tables have them in, or else as text
 * @param count how many groups there are
 * @param small many to a partition. They cannot be cached, shuffled or collected
 * @param release drops the caches behind the shuffle, once that has run
 */
public record Groups(
    StructType keys,
    List<DataType> idTypes,
    long count,
    JavaRDD<Group> small,
    List<Group> large,
    Runnable release) {
  /** About so many rows, or so many bytes, go to one task. */
  private static final long ROWS_PER_TASK = 100_000;

  private static final long BYTES_PER_TASK = 32L << 20;

  /** A group's rows of the sources, the targets and the edges, and then its bytes. */
  private static final int SIZES = Group.EDGES + 2;

  /** The sizes of all groups together, and of each large one by the hash of its key. */
  private record Sizes(long count, long[] all, TreeMap<Long, long[]> large)
      implements Serializable {
    long[] of(long hash) {
      return Objects.requireNonNull(large.get(hash));
    }

    Sizes plus(Sizes more) {
      large.putAll(more.large);
      return new Sizes(count + more.count, sum(all, more.all), large);
    }
  }

  /**
   * Sizes the groups, and plans the shuffle.
   *
   * @param tables the sources, the targets, the edges and any further tables, all with their keys
   * @param sparse whether a plan has only a few links for each point
   */
  static Groups of(
      SparkWorkers workers,
      StructType keys,
      Group.Formats formats,
      List<JavaRDD<Batch>> tables,
      boolean sparse,
      Runnable release) {
    Sizes sizes = sizes(workers, tables, formats, sparse);
    if (sizes.count == 0) {
      throw new InvalidInput("The inputs have no rows. Check the export that wrote them.");
    }
    long[] rest = sizes.all.clone();
    sizes.large.values().forEach(own -> Arrays.setAll(rest, k -> rest[k] - own[k]));
    int shared = workers.tasks(tasks(rest));
    long[] hashes = sizes.large.keySet().stream().mapToLong(hash -> hash).toArray();
    int[] starts = new int[hashes.length + 1];
    Arrays.setAll(
        starts, k -> k == 0 ? shared : starts[k - 1] + 1 + (int) tasks(sizes.of(hashes[k - 1])));
    JavaRDD<List<List<Batch>>> arrived =
        Shuffle.of(tables, starts[hashes.length], dealer(hashes, starts));
    List<Group> large = new ArrayList<>();
    for (int k = 0; k < hashes.length; k++) {
      JavaRDD<Map<GroupKey, List<List<Batch>>>> own =
          SparkWorkers.partitions(arrived, starts[k], starts[k + 1])
              .map(all -> byGroup(all, false));
      // Two spellings of an accent have one hash, and are two groups.
      JavaRDD<GroupKey> named = own.flatMap(all -> all.keySet().iterator());
      for (GroupKey key : new LinkedHashSet<>(workers.collect("find a large group", named))) {
        JavaRDD<List<List<Batch>>> rows =
            own.filter(all -> all.containsKey(key)).map(all -> all.get(key));
        List<Parts<Batch>> parts = new ArrayList<>();
        for (int table : IntStream.range(0, tables.size()).toArray()) {
          parts.add(new Parts.Spread<>(workers, rows.flatMap(all -> all.get(table).iterator())));
        }
        large.add(formats.group(key, parts, sizes.of(hashes[k])));
      }
    }
    JavaRDD<Group> small =
        SparkWorkers.partitions(arrived, 0, shared).flatMap(all -> inTask(formats, all));
    return new Groups(keys, formats.idTypes(), sizes.count, small, large, release);
  }

  private static long tasks(long[] sizes) {
    return (sizes[0] + sizes[1] + sizes[Group.EDGES]) / ROWS_PER_TASK
        + sizes[SIZES - 1] / BYTES_PER_TASK;
  }

  /**
   * The k-th large group has the partitions from {@code starts[k]} on, and the others those before.
   */
  private static Shuffle.Dealer dealer(long[] large, int[] starts) {
    return (table, rows) -> {
      long[] hashes = rows.keyHashes();
      int task = TaskContext.getPartitionId();
      return row -> {
        int k = Arrays.binarySearch(large, hashes[row]);
        return k < 0
            ? (int) (hashes[row] % starts[0])
            : starts[k] + task % (starts[k + 1] - starts[k]);
      };
    };
  }

  /**
   * Each group's rows of each table. Joined, a group's rows are one batch, in the table's order.
   */
  private static Map<GroupKey, List<List<Batch>>> byGroup(
      List<List<Batch>> tables, boolean joined) {
    Map<GroupKey, List<List<Batch>>> groups = new LinkedHashMap<>();
    Function<GroupKey, List<List<Batch>>> none =
        key -> Stream.<List<Batch>>generate(ArrayList::new).limit(tables.size()).toList();
    for (int k = 0; k < tables.size(); k++) {
      List<Batch> batches = new ArrayList<>(tables.get(k));
      batches.sort(Comparator.comparingLong(Batch::first));
      for (Batch rows : joined && !batches.isEmpty() ? List.of(Batch.joined(batches)) : batches) {
        for (Map.Entry<GroupKey, Batch> own : rows.byGroup().entrySet()) {
          groups.computeIfAbsent(own.getKey(), none).get(k).add(own.getValue());
        }
      }
    }
    return groups;
  }

  private static Iterator<Group> inTask(Group.Formats formats, List<List<Batch>> arrived) {
    List<Group> groups = new ArrayList<>();
    for (Map.Entry<GroupKey, List<List<Batch>>> group : byGroup(arrived, true).entrySet()) {
      List<Parts<Batch>> tables = new ArrayList<>();
      group.getValue().forEach(table -> tables.add(new Parts.Here<>(table)));
      long[] sizes = new long[SIZES];
      for (int k = 0; k <= Group.EDGES; k++) {
        sizes[k] = group.getValue().get(k).stream().mapToLong(Batch::size).sum();
      }
      // Listed pairs alone make no group.
      List<List<Batch>> all = group.getValue();
      if (Arrays.stream(sizes).sum() > 0
          || !all.stream().skip(Group.EDGES + 1 + formats.lists().size()).allMatch(List::isEmpty)) {
        groups.add(formats.group(group.getKey(), tables, sizes));
      }
    }
    return groups.iterator();
  }

  /** Shuffles a count for each group in each batch. Only the large groups reach the driver. */
  private static Sizes sizes(
      SparkWorkers workers, List<JavaRDD<Batch>> tables, Group.Formats formats, boolean sparse) {
    JavaRDD<long[]> counts = workers.context().emptyRDD();
    for (int table : IntStream.rangeClosed(0, Group.EDGES).toArray()) {
      counts = counts.union(tables.get(table).map(rows -> counts(table, rows)));
    }
    JavaRDD<long[]> met =
        Shuffle.hashes(counts, 1 + SIZES, workers.tasks(counts.getNumPartitions() / 4));
    return new Parts.Spread<>(workers, met)
        .reduce("size the groups", entries -> sizes(entries, formats, sparse), Sizes::plus);
  }

  /** For each group in a batch, its hash and its sizes. */
  private static long[] counts(int table, Batch rows) {
    long[] hashes = rows.keyHashes();
    Arrays.sort(hashes);
    LongStream.Builder entries = LongStream.builder();
    for (int first = 0, row = 1; row <= hashes.length; row++) {
      if (row == hashes.length || hashes[row] != hashes[first]) {
        long count = row - first;
        entries.add(hashes[first]);
        IntStream.rangeClosed(0, Group.EDGES).forEach(k -> entries.add(k == table ? count : 0));
        entries.add(rows.bytes() * count / hashes.length);
        first = row;
      }
    }
    return entries.build().toArray();
  }

  private static Sizes sizes(long[] entries, Group.Formats formats, boolean sparse) {
    Map<Long, long[]> groups = new HashMap<>();
    for (int at = 0; at < entries.length; at += 1 + SIZES) {
      groups.merge(entries[at], Arrays.copyOfRange(entries, at + 1, at + 1 + SIZES), Groups::sum);
    }
    groups.replaceAll((hash, own) -> formats.withWhole(own));
    TreeMap<Long, long[]> large = new TreeMap<>();
    groups.forEach(
        (hash, own) -> {
          if (!Strategy.solvesInTask(
              own[0], own[1], formats.edges() == null ? -1 : own[Group.EDGES], sparse)) {
            large.put(hash, own);
          }
        });
    return new Sizes(
        groups.size(), groups.values().stream().reduce(new long[SIZES], Groups::sum), large);
  }

  private static long[] sum(long[] some, long[] more) {
    return IntStream.range(0, SIZES).mapToLong(k -> some[k] + more[k]).toArray();
  }
}
