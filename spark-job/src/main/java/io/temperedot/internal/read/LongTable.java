package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.Moments;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.side.SideBatch;
import io.temperedot.internal.read.side.SideReader;
import io.temperedot.internal.read.side.SideScan;
import io.temperedot.internal.read.side.SpreadsheetTotals;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * A source or target table that is checked as any other, and stays on the executors.
 *
 * @param rows valid until the workers are closed
 * @param release drops the cache behind them
 */
record LongTable(
    String name,
    JavaRDD<LongRows> rows,
    long size,
    boolean weighted,
    Optional<IdCandidate> idColumn,
    DataType idType,
    Moments moments,
    Runnable release) {

  /** A block has about so many rows and numbers. Large ones keep the packets of a shuffle few. */
  private static final int BLOCK_NUMBERS = 1 << 20;

  private static final int HASHES_PER_TASK = 1 << 22;

  /** So many hashes that stand twice are looked into. Two ids share one about once in 2⁶³ pairs. */
  private static final int SUSPECTS = 4;

  /**
   * Rows without their ids, and each candidate's values.
   *
   * @param missing each candidate's first row without a value, or −1. Its values are then left out
   */
  private record Block(LongRows rows, PackedIds[] candidates, int[] missing)
      implements Serializable {}

  /**
   * What the driver learns of a block.
   *
   * @param total of the weights, or without those of the first coordinate
   * @param last that value in the last row
   * @param ends each candidate's first and last value, as text
   */
  private record Digest(
      int partition, int rows, int[] missing, int width, double total, double last, String[][] ends)
      implements Serializable {}

  /** What the driver learns of some blocks. Their moments are merged, since those can be large. */
  private record Survey(List<Scan.Placed<Digest>> blocks, Moments moments) implements Serializable {
    static Survey empty(boolean crossed) {
      return new Survey(new ArrayList<>(), new Moments(crossed));
    }

    static Survey of(Iterator<Scan.Placed<Block>> blocks, boolean crossed) {
      Survey all = empty(crossed);
      blocks.forEachRemaining(
          block -> {
            double[][] points = block.batch().rows.points();
            all.add(
                new Survey(
                    List.of(block.with(digest(block.batch(), points))),
                    Moments.of(points, crossed)));
          });
      return all;
    }

    /** Blocks of another width are refused later, when the rows' order is known. */
    void add(Survey more) {
      if (blocks.isEmpty() || moments.dimensions() == more.moments.dimensions()) {
        moments.merge(more.moments);
      }
      blocks.addAll(more.blocks);
    }
  }

  /** Reads the table once. With {@code crossed}, the moments have the covariances. */
  static LongTable read(
      SparkWorkers workers, SideScan side, Metric metric, boolean crossed, Remarks remarks) {
    SideColumns columns = side.columns();
    String name = columns.table().name();
    SideBatch.Packer packer = new SideBatch.Packer(columns, metric, 0, null);
    JavaRDD<Scan.Placed<Block>> placed =
        workers.cache(
            name, side.scan().placed(rows -> pack(rows, packer)), StorageLevel.MEMORY_AND_DISK());
    Survey survey = Survey.empty(crossed);
    workers.forEachOrdered(
        "read " + name,
        placed.mapPartitions(own -> List.of(Survey.of(own, crossed)).iterator()),
        survey::add);
    List<Scan.Placed<Digest>> read = survey.blocks;
    int[] order =
        IntStream.range(0, read.size())
            .boxed()
            .sorted(Comparator.comparing(read::get, Scan.Placed.ORDER))
            .mapToInt(k -> k)
            .toArray();
    List<Digest> digests = Arrays.stream(order).mapToObj(k -> read.get(k).batch()).toList();
    long[] firsts = new long[order.length];
    long size = 0;
    for (int k = 0; k < order.length; k++) {
      firsts[order[k]] = size;
      size += digests.get(k).rows;
      checkWidth(name, digests.get(0).width, digests.get(k).width);
    }
    JavaRDD<Block> blocks = placed.map(Scan.Placed::batch);
    int tasks = (int) (workers.parallelism() + size / HASHES_PER_TASK);
    Optional<IdCandidate> id =
        SideReader.chooseIds(
            columns,
            k ->
                missing(columns, k, digests)
                    .or(
                        () ->
                            repeated(
                                workers, name, blocks.map(block -> block.candidates[k]), tasks)));
    int chosen = id.map(columns.ids()::indexOf).orElse(-1);
    boolean weighted = columns.weight() != Selection.NONE;
    checkTotals(columns, chosen, digests);
    SideReader.note(columns, id.map(IdCandidate::column).orElse(Selection.NONE), remarks);
    int[] partitions = read.stream().mapToInt(block -> block.batch().partition).toArray();
    return new LongTable(
        name,
        blocks.mapPartitionsWithIndex(
            (partition, own) ->
                named(own, chosen, firsts, ArrayUtils.indexOf(partitions, partition)),
            false),
        size,
        weighted,
        id,
        id.map(found -> columns.table().columns().get(found.column()).type())
            .orElse(DataTypes.LongType),
        survey.moments,
        () -> workers.uncache(placed));
  }

  /** Whether the ids only look like a key, so that the costs need not know them. */
  boolean isKeyed() {
    return idColumn.filter(id -> id.evidence() == IdCandidate.Evidence.KEY).isPresent();
  }

  /** The same rows with their positions for ids. */
  LongTable counted() {
    JavaRDD<LongRows> renamed =
        rows.map(part -> part.named(new PackedIds.Longs(part.positions()), part.positions()));
    return new LongTable(
        name, renamed, size, weighted, Optional.empty(), DataTypes.LongType, moments, release);
  }

  private static Block pack(Rows rows, SideBatch.Packer packer) {
    List<SideBatch> batches = new ArrayList<>(List.of(packer.pack(rows)));
    long numbers = 0;
    for (SideBatch last = batches.get(0);
        last.rows() > 0 && numbers < BLOCK_NUMBERS;
        batches.add(last)) {
      numbers += 2L * last.rows() + last.coordinates();
      last = packer.pack(rows);
    }
    SideBatch all = SideBatch.joined(batches);
    for (double[] point : all.points()) {
      if (point.length != all.points()[0].length) {
        checkWidth(rows.table(), all.points()[0].length, point.length);
      }
    }
    int[] missing =
        Arrays.stream(all.ids()).mapToInt(values -> ArrayUtils.indexOf(values, null)).toArray();
    PackedIds none = PackedIds.of(new Object[0]);
    PackedIds[] candidates = new PackedIds[missing.length];
    Arrays.setAll(candidates, k -> missing[k] < 0 ? PackedIds.of(all.ids()[k]) : none);
    double[] coordinates = Vectors.joined(Arrays.asList(all.points()), point -> point);
    return new Block(
        new LongRows(
            none,
            new long[all.rows()],
            all.weights(),
            all.bounds(),
            coordinates,
            SparseCosts.empty(0)),
        candidates,
        missing);
  }

  private static Digest digest(Block block, double[][] points) {
    LongRows rows = block.rows;
    double[] values =
        rows.weights().length > 0
            ? rows.weights()
            : Vectors.of(points.length, k -> rows.width() > 0 ? points[k][0] : 0);
    return new Digest(
        TaskContext.getPartitionId(),
        rows.size(),
        block.missing,
        rows.width(),
        Arrays.stream(values).sum(),
        values[values.length - 1],
        Arrays.stream(block.candidates)
            .map(
                ids ->
                    ids.size() == 0
                        ? new String[0]
                        : new String[] {
                          Ids.textOf(ids.get(0)), Ids.textOf(ids.get(ids.size() - 1))
                        })
            .toArray(String[][]::new));
  }

  private static void checkWidth(String table, int first, int other) {
    if (first != other) {
      throw new InvalidInput(
          "In %s the vectors differ in length: one has %d coordinates and another has %d. Give every point the same number.",
          table, first, other);
    }
  }

  private static void checkTotals(SideColumns columns, int chosen, List<Digest> digests) {
    String name = columns.table().name();
    double total = digests.stream().mapToDouble(Digest::total).sum();
    Digest last = digests.get(digests.size() - 1);
    if (chosen >= 0 && columns.table().storage().isSpreadsheet()) {
      SpreadsheetTotals.refuse(name, "row", last.ends[chosen][1], last.last, total);
    }
    if (columns.weight() != Selection.NONE) {
      SideReader.checkTotal(name, total, chosen < 0 ? 0 : digests.get(0).ends[chosen][0]);
    }
  }

  private static Optional<InvalidInput> missing(
      SideColumns columns, int candidate, List<Digest> digests) {
    long first = 0;
    for (Digest digest : digests) {
      if (digest.missing[candidate] >= 0) {
        String column = columns.name(columns.ids().get(candidate).column());
        return Optional.of(
            SideReader.missingId(
                columns.table().name(), column, first + digest.missing[candidate]));
      }
      first += digest.rows;
    }
    return Optional.empty();
  }

  /**
   * Shuffles the ids' hashes, at 8 bytes a row, and fetches the ids behind any that stand twice.
   */
  private static Optional<InvalidInput> repeated(
      SparkWorkers workers, String table, JavaRDD<PackedIds> ids, int tasks) {
    JavaRDD<Tuple2<Integer, long[]>> dealt =
        ids.flatMap(
            part -> {
              LongStream.Builder[] byTask = new LongStream.Builder[tasks];
              Arrays.setAll(byTask, task -> LongStream.builder());
              Arrays.stream(part.hashes()).forEach(hash -> byTask[(int) (hash % tasks)].add(hash));
              return IntStream.range(0, tasks)
                  .mapToObj(task -> new Tuple2<>(task, byTask[task].build().toArray()))
                  .iterator();
            });
    JavaRDD<Long> twice =
        SparkWorkers.shuffle(dealt, tasks)
            .flatMap(
                parts -> {
                  long[] all = parts.stream().flatMapToLong(Arrays::stream).sorted().toArray();
                  return IntStream.range(1, all.length)
                      .filter(k -> all[k] == all[k - 1])
                      .mapToObj(k -> all[k])
                      .distinct()
                      .limit(SUSPECTS)
                      .iterator();
                });
    long[] suspects =
        workers.collect("check the ids of " + table, twice).stream()
            .sorted()
            .limit(SUSPECTS)
            .mapToLong(hash -> hash)
            .toArray();
    if (suspects.length == 0) {
      return Optional.empty();
    }
    JavaRDD<Object> behind =
        ids.flatMap(
            part -> {
              long[] hashes = part.hashes();
              return IntStream.range(0, hashes.length)
                  .filter(k -> ArrayUtils.contains(suspects, hashes[k]))
                  .limit(2 * SUSPECTS)
                  .mapToObj(part::get)
                  .iterator();
            });
    return SideReader.faultOfIds(table, "", workers.collect("find repeated ids", behind).toArray());
  }

  /** A partition's blocks with their ids and positions. The first is the given one among all. */
  private static Iterator<LongRows> named(
      Iterator<Block> blocks, int chosen, long[] firsts, int first) {
    return new Iterator<>() {
      private int next = first;

      @Override
      public boolean hasNext() {
        return blocks.hasNext();
      }

      @Override
      public LongRows next() {
        Block block = blocks.next();
        long from = firsts[next++];
        long[] positions = LongStream.range(from, from + block.rows.size()).toArray();
        return block.rows.named(
            chosen < 0 ? new PackedIds.Longs(positions) : block.candidates[chosen], positions);
      }
    };
  }
}
