package io.temperedot.internal.read.shard;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.Shuffle;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.edge.EdgeInput;
import io.temperedot.internal.read.edge.EdgeList;
import io.temperedot.internal.read.edge.EdgeStrips;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.side.CachedSide;
import io.temperedot.internal.read.side.ListedPairs;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.read.side.SideInput;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Reads a longer side into shards. The driver sees none of its ids.
 *
 * @param covariances whether the moments are to have them
 * @param shorter the other side
 */
public record ShardReader(
    SparkWorkers workers, Role role, boolean covariances, SidePoints shorter, ListedPairs listed) {
  /** Rows are told apart by at most so many coordinates, those that vary most. */
  private static final int KEY_AXES = 8;

  private static final int ROWS_PER_TASK = 1 << 19;
  private static final int PAIRS_PER_TASK = 1 << 22;
  private static final int HASHES_PER_TASK = 1 << 22;

  /** So many hashes that stand twice are looked into. Two ids share one about once in 2⁶³ pairs. */
  private static final int SUSPECTS = 4;

  /** A table that is checked, and whose rows have one column of ids. */
  private record Checked(SideFormat format, JavaRDD<Batch> rows, CachedSide cached) {
    /** With the k-th candidate for ids; with its positions for −1. */
    static Checked of(CachedSide cached, int k) {
      JavaRDD<Batch> rows = cached.rows().map(all -> all.with(List.of(idsOf(all, k))));
      return new Checked(cached.survey().format().choosing(k), rows, cached);
    }

    private static PackedIds idsOf(Batch rows, int k) {
      return k < 0 ? new PackedIds.Longs(rows.positions()) : rows.ids().get(k);
    }
  }

  /**
   * Reads points.
   *
   * @param scaled whether the coordinates will be brought to one scale
   */
  public Shards points(SideInput input, boolean scaled) {
    Checked table = check(input);
    Moments moments = table.cached.moments();
    long size = table.cached.survey().size();
    Parts.Spread<Shards.Part> shards =
        Cells.arrange(
            workers,
            listed.on(workers, table.rows, size, role, shorter.ids()),
            table.format,
            size,
            size * moments.dimensions(),
            keys(moments, scaled));
    table.cached.release().run();
    return new Shards(role, table.format, size, shards, moments);
  }

  /**
   * Gathers an edge list's pairs by their ids on the longer side, and joins them to that side's
   * table if there is one.
   *
   * @param rows about how many rows there are
   * @param maximize whether a row's best pair is the one with the highest value
   */
  public Shards pairs(
      EdgeList edges, Optional<SideInput> given, long rows, boolean maximize, Remarks remarks) {
    Optional<Checked> table = given.map(this::check);
    int tasks = workers.tasks(rows / ROWS_PER_TASK + edges.pairs() / PAIRS_PER_TASK);
    Joined joined;
    try {
      joined = join(edges, table, tasks);
    } catch (InvalidInput fault) {
      Checked keyed = table.filter(side -> side.format.isKeyed()).orElseThrow(() -> fault);
      try {
        joined = join(edges, Optional.of(Checked.of(keyed.cached, -1)), tasks);
      } catch (InvalidInput again) {
        throw fault;
      }
      edges.warnOfPositions(role, keyed.format.table(), remarks);
    }
    edges.release().run();
    table.ifPresent(side -> side.cached.release().run());
    double sign = maximize ? -1 : 1;
    Parts.Spread<Shards.Part> shards =
        Cells.arrange(
            workers,
            listed.on(workers, joined.rows, joined.size, role, shorter.ids()),
            joined.format,
            joined.size,
            edges.pairs(),
            part -> bestColumns(part.pairs(), sign));
    workers.uncache(joined.rows);
    return new Shards(role, joined.format, joined.size, shards, new Moments(false));
  }

  private Checked check(SideInput input) {
    CachedSide cached = CachedSide.of(workers, input, covariances);
    Checked table = Checked.of(cached, cached.survey().check(k -> suspects(cached, k)));
    input.chosen().accept(table.format.idColumn());
    return table;
  }

  /**
   * Shuffles a candidate's hashes, at 8 bytes a row, and fetches the ids behind any that stand
   * twice.
   */
  private PackedIds suspects(CachedSide table, int k) {
    int tasks = workers.tasks(table.survey().size() / HASHES_PER_TASK);
    JavaRDD<PackedIds> ids = table.rows().map(rows -> rows.ids().get(k));
    JavaRDD<Long> twice =
        Shuffle.hashes(ids.map(PackedIds::hashes), 1, tasks).flatMap(ShardReader::repeats);
    List<Long> found =
        workers.collect("check the ids of " + table.survey().format().table(), twice);
    long[] suspects = found.stream().sorted().limit(SUSPECTS).mapToLong(hash -> hash).toArray();
    JavaRDD<Object> behind = ids.flatMap(part -> behind(part, suspects));
    List<Object> values =
        found.isEmpty() ? List.of() : workers.collect("find repeated ids", behind);
    return PackedIds.of(values.toArray());
  }

  private static Iterator<Long> repeats(long[] all) {
    Arrays.sort(all);
    IntStream twice = IntStream.range(1, all.length).filter(at -> all[at] == all[at - 1]);
    return twice.mapToObj(at -> all[at]).distinct().limit(SUSPECTS).iterator();
  }

  private static Iterator<Object> behind(PackedIds ids, long[] suspects) {
    long[] hashes = ids.hashes();
    IntStream rows =
        IntStream.range(0, hashes.length).filter(at -> ArrayUtils.contains(suspects, hashes[at]));
    return rows.limit(2 * SUSPECTS).mapToObj(ids::get).iterator();
  }

  private record Joined(SideFormat format, JavaRDD<Batch> rows, long size) {}

  private Joined join(EdgeList edges, Optional<Checked> table, int tasks) {
    EdgeInput.Format list = edges.format();
    SideFormat format =
        table.map(Checked::format).orElse(SideFormat.ofEdges(list.name(), list.idType(role)));
    Shared<EdgeStrips.Known> columns = workers.share(EdgeStrips.Known.of(shorter));
    Role longer = role;
    List<JavaRDD<Batch>> tables =
        Stream.concat(Stream.of(edges.chunks().rdd(workers)), table.map(Checked::rows).stream())
            .toList();
    JavaRDD<Batch> rows =
        workers.cache(
            "pairs",
            Shuffle.of(tables, tasks, Shuffle.byId(tasks, role.ordinal(), 0))
                .map(arrived -> withPairs(arrived, longer, list, format, columns.get()))
                .filter(part -> part.size() > 0),
            StorageLevel.MEMORY_AND_DISK());
    return new Joined(
        format,
        rows,
        (long) new Parts.Spread<>(workers, rows).sum("gather pairs", part -> (double) part.size()));
  }

  /** The rows that met in one task. The first table is the edge list. */
  private static Batch withPairs(
      List<List<Batch>> arrived,
      Role role,
      EdgeInput.Format list,
      SideFormat format,
      EdgeStrips.Known columns) {
    List<Batch> chunks = arrived.get(0);
    Batch rows;
    if (arrived.size() > 1) {
      rows = Batch.joined(arrived.get(1));
    } else {
      IdIndex found = new IdIndex();
      chunks.forEach(
          chunk -> Arrays.stream(EdgeList.distinct(chunk, role).unpacked()).forEach(found::add));
      found.refuseTwins(list.name());
      rows = Batch.of(PackedIds.of(found.toArray()));
    }
    EdgeStrips.Known own =
        EdgeStrips.Known.of(
            format.table(),
            !format.ids().isEmpty(),
            new Ids.Packed(rows.ids().get(0), format.idType()));
    boolean transposed = role == Role.TARGET;
    return rows.with(
        EdgeStrips.inOne(
            list, chunks, transposed ? columns : own, transposed ? own : columns, transposed));
  }

  /** Rounded, so that the order in which the moments were summed leaves no trace. */
  private static Cells.Keys keys(Moments moments, boolean scaled) {
    double[] spreads =
        Vectors.of(moments.dimensions(), axis -> (float) Math.sqrt(moments.variance(axis)));
    int[] axes =
        Arrays.stream(Vectors.order(Vectors.of(spreads.length, axis -> -spreads[axis])))
            .limit(KEY_AXES)
            .toArray();
    double[] units =
        Vectors.of(axes.length, k -> scaled && spreads[axes[k]] > 0 ? spreads[axes[k]] : 1);
    return rows -> {
      double[] values = rows.coordinates().values();
      double[][] keys = new double[rows.size()][axes.length];
      for (int row = 0; row < keys.length; row++) {
        for (int k = 0; k < axes.length; k++) {
          keys[row][k] = values[row * spreads.length + axes[k]] / units[k];
        }
      }
      return keys;
    };
  }

  /** Rows whose best pairs lead to the same point are alike. */
  private static double[][] bestColumns(SparseCosts pairs, double sign) {
    double[][] keys = new double[pairs.rows()][1];
    for (int k = 0; k < keys.length; k++) {
      int best = pairs.starts()[k];
      for (int at = best; at < pairs.starts()[k + 1]; at++) {
        best = sign * pairs.values()[at] < sign * pairs.values()[best] ? at : best;
        keys[k][0] = pairs.columns()[best];
      }
    }
    return keys;
  }
}
