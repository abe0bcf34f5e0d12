package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.Moments;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.cost.Standardization;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.SideReader;
import io.temperedot.internal.read.side.SideScan;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** Reads a lopsided problem: its shorter side to the driver, and its longer side into shards. */
record LongReader(SparkWorkers workers, Sharding sharding, Metric metric, Remarks remarks) {
  /** Rows are told apart by at most so many coordinates, those that vary most. */
  private static final int KEY_AXES = 8;

  private static final int ROWS_PER_TASK = 1 << 19;
  private static final int PAIRS_PER_TASK = 1 << 22;

  /**
   * Reads points.
   *
   * @param warnings hears each side's column of ids and its moments, the sources' first
   */
  LongSide points(
      Role longer,
      SideScan longSide,
      SideScan shortSide,
      BiConsumer<int[], List<Moments>> warnings) {
    // The long side first, so that all executors load the readers' classes at the same time.
    LongTable table = LongTable.read(workers, longSide, metric, sharding.whitens(), remarks);
    SidePoints shorter = SideReader.read(workers, shortSide, metric, remarks);
    LongSide.Shape shape =
        new LongSide.Shape(longer, table.size(), table.idType(), table.weighted());
    Moments own = table.moments();
    Moments other = Moments.of(shorter.points(), sharding.whitens());
    boolean sources = longer == Role.SOURCE;
    AlignedCosts.checkWidths(
        sources ? table.name() : shorter.table(),
        (sources ? own : other).dimensions(),
        sources ? shorter.table() : table.name(),
        (sources ? other : own).dimensions());
    int id = table.idColumn().map(IdCandidate::column).orElse(Selection.NONE);
    warnings.accept(
        sources ? new int[] {id, shorter.idPosition()} : new int[] {shorter.idPosition(), id},
        sources ? List.of(own, other) : List.of(other, own));
    other.merge(own);
    Optional<Standardization> scaling =
        sharding.standardizes() || sharding.whitens()
            ? Optional.of(Standardization.of(other, sharding.whitens()))
            : Optional.empty();
    LongSide.Shards shards =
        Cells.arrange(
            workers,
            table.rows(),
            table.size(),
            table.size() * own.dimensions(),
            keys(own, scaling.isPresent()));
    table.release().run();
    double[][] none = {};
    Costs costs =
        new Costs.Points(
            sources ? none : shorter.points(), sources ? shorter.points() : none, metric);
    List<String> names = (sources ? longSide : shortSide).columns().coordinateNames();
    return new LongSide(
        Loaded.of(shape.beside(shape.empty(), shorter, costs), false, names, remarks),
        shape,
        shards,
        scaling);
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
      int width = rows.width();
      double[][] keys = new double[rows.size()][axes.length];
      for (int row = 0; row < keys.length; row++) {
        for (int k = 0; k < axes.length; k++) {
          keys[row][k] = rows.coordinates()[row * width + axes[k]] / units[k];
        }
      }
      return keys;
    };
  }

  /** Reads an edge list, beside the longer side's table if that is given. */
  LongSide pairs(
      Role longer, EdgeList edges, Optional<SideScan> given, Alignment alignment, long aboutRows) {
    SidePoints shorter = edges.side(longer.other(), alignment);
    Optional<LongTable> table =
        given.map(side -> LongTable.read(workers, side, metric, false, remarks));
    int tasks =
        (int)
            (workers.parallelism()
                * (1
                    + (aboutRows / ROWS_PER_TASK + edges.pairs() / PAIRS_PER_TASK)
                        / workers.parallelism()));
    Joined joined;
    try {
      joined = join(longer, edges, shorter, table, tasks);
    } catch (InvalidInput fault) {
      table = Optional.of(table.filter(LongTable::isKeyed).orElseThrow(() -> fault).counted());
      try {
        joined = join(longer, edges, shorter, table, tasks);
      } catch (InvalidInput again) {
        throw fault;
      }
      edges.warnOfPositions(longer, table.get().name(), remarks);
    }
    edges.finish(remarks);
    table.ifPresent(side -> side.release().run());
    double sign = sharding.maximize() ? -1 : 1;
    LongSide.Shards shards =
        Cells.arrange(
            workers,
            joined.rows,
            joined.size,
            edges.pairs(),
            rows -> bestColumns(rows.pairs(), sign));
    workers.uncache(joined.rows);
    LongSide.Shape shape =
        new LongSide.Shape(
            longer,
            joined.size,
            table.map(LongTable::idType).orElse(edges.columns().idType(longer)),
            table.filter(LongTable::weighted).isPresent());
    Costs costs =
        new Costs.Stored(new Threads(1).of(List.of()), longer == Role.TARGET, edges.pairs());
    Loaded frame =
        Loaded.of(
            shape.beside(shape.empty(), shorter, costs), edges.columns().holdsScores(), remarks);
    return new LongSide(frame, shape, shards, Optional.empty());
  }

  private record Joined(JavaRDD<LongRows> rows, long size) {}

  private Joined join(
      Role longer, EdgeList edges, SidePoints shorter, Optional<LongTable> table, int tasks) {
    String listed =
        table
            .map(side -> side.name() + (side.idColumn().isEmpty() ? " (it has no id column)" : ""))
            .orElse("");
    LongPairs pairs =
        new LongPairs(edges.columns().table().name(), longer, EdgeStrips.Known.of(shorter), listed);
    JavaRDD<LongRows> rows =
        workers.cache(
            "pairs",
            pairs.join(workers, edges.chunks(), table, tasks),
            StorageLevel.MEMORY_AND_DISK());
    return new Joined(
        rows,
        workers.collect("gather pairs", rows.map(LongRows::size)).stream()
            .mapToLong(size -> size)
            .sum());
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
