package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.SparseBuilder;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.side.Alignment;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Gathers an edge list's pairs by their ids on the longer side, and joins them to that side's table
 * if there is one. It takes one shuffle, and the driver sees none of those ids.
 *
 * @param name what to call the edge list in a message
 * @param longer the side that stays on the executors
 * @param shorter the ids of the other one
 * @param table what to call the longer side's table; empty if there is none
 */
record LongPairs(String name, Role longer, EdgeStrips.Known shorter, String table)
    implements Serializable {
  /** So many of the lowest hashes tell the number of distinct ids within about 3%. */
  private static final int SKETCH = 1024;

  /**
   * About how many distinct ids a side has (Bar-Yossef and others, 2002); exactly, if they are few.
   */
  static long distinct(SparkWorkers workers, JavaRDD<EdgeChunk> chunks, Role role) {
    JavaRDD<long[]> sketches = chunks.map(chunk -> lowest(Arrays.stream(chunk.ids(role).hashes())));
    AtomicReference<long[]> merged = new AtomicReference<>(new long[0]);
    workers.forEach(
        "count the " + role + "s",
        sketches,
        more ->
            merged.updateAndGet(known -> lowest(Arrays.stream(ArrayUtils.addAll(known, more)))));
    long[] lowest = Objects.requireNonNull(merged.get());
    return lowest.length < SKETCH
        ? lowest.length
        : (long) ((SKETCH - 1) * 0x1p63 / (double) lowest[SKETCH - 1]);
  }

  private static long[] lowest(LongStream hashes) {
    return Arrays.stream(hashes.sorted().toArray()).distinct().limit(SKETCH).toArray();
  }

  /** One part for each task that gets any rows. */
  JavaRDD<LongRows> join(
      SparkWorkers workers, JavaRDD<EdgeChunk> chunks, Optional<LongTable> given, int tasks) {
    Shared<LongPairs> shared = workers.share(this);
    JavaRDD<LongRows> parts = chunks.map(chunk -> shared.get().byRow(chunk));
    JavaRDD<Tuple2<Integer, LongRows>> dealt =
        given
            .map(side -> parts.union(side.rows()))
            .orElse(parts)
            .flatMap(
                part -> {
                  long[] hashes = part.ids().hashes();
                  return part.dealt(tasks, row -> (int) (hashes[row] % tasks));
                });
    return SparkWorkers.shuffle(dealt, tasks)
        .filter(arrived -> !arrived.isEmpty())
        .map(arrived -> shared.get().merge(arrived));
  }

  /** A chunk's pairs by row. Within a row they are in no order yet. */
  private LongRows byRow(EdgeChunk chunk) {
    int[] columns = shorter.positions(name, longer.other(), chunk, null);
    int[] rows = chunk.ends(longer);
    LinkList.Builder built = new LinkList.Builder();
    for (int k = 0; k < rows.length; k++) {
      built.visit(rows[k], columns[k], chunk.costs()[k], 0);
    }
    return LongRows.ofPairs(chunk.ids(longer), built.build(chunk.ids(longer).size()).pairs());
  }

  private LongRows merge(List<LongRows> arrived) {
    List<LongRows> listed = arrived.stream().filter(part -> part.pairs().rows() == 0).toList();
    IdIndex index = new IdIndex();
    listed.forEach(
        part -> Arrays.stream(part.ids().unpacked()).forEach(id -> index.add(Ids.textOf(id))));
    List<Object> found = new ArrayList<>();
    LinkList.Builder built = new LinkList.Builder();
    for (LongRows part : arrived) {
      SparseCosts pairs = part.pairs();
      for (int k = 0; k < pairs.rows(); k++) {
        Object id = part.ids().get(k);
        int row = table.isEmpty() ? index.add(Ids.textOf(id)) : index.numberOf(Ids.textOf(id));
        if (row == IdIndex.ABSENT) {
          throw Alignment.unknown(name, longer, Ids.textOf(id), table, index, null);
        }
        if (table.isEmpty() && row == found.size()) {
          found.add(id);
        }
        for (int at = pairs.starts()[k]; at < pairs.starts()[k + 1]; at++) {
          built.visit(row, pairs.columns()[at], pairs.values()[at], 0);
        }
      }
    }
    SparseCosts pairs = sorted(built.build(index.size()).pairs(), index);
    if (table.isEmpty()) {
      index.refuseTwins(name);
      return LongRows.ofPairs(PackedIds.of(found.toArray()), pairs);
    }
    return LongRows.joined(listed).with(pairs);
  }

  private SparseCosts sorted(SparseCosts pairs, IdIndex rows) {
    SparseBuilder built = new SparseBuilder(0, pairs.rows(), pairs.values().length);
    long[] entries = new long[pairs.values().length];
    Arrays.setAll(entries, at -> (long) pairs.columns()[at] << 32 | at);
    for (int k = 0; k < pairs.rows(); k++) {
      Object row = rows.get(k);
      EdgeStrips.addRow(
          built,
          entries,
          pairs.starts()[k],
          pairs.starts()[k + 1],
          pairs.values(),
          column ->
              EdgeStrips.repeated(name, row, shorter.ids().get(column), longer == Role.TARGET));
    }
    return built.build();
  }
}
