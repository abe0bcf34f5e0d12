package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.shard.Shards;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Row;

/**
 * The pieces in which tasks get the tables of one plan or of many, wherever their sides are held.
 */
public record ResultParts(
    Parts<Linked> links,
    Parts<Slice> sources,
    Parts<Slice> targets,
    Parts<BudgetTable> budgets,
    Parts<CentreTable> centres)
    implements Serializable {
  /** Without centres. */
  public ResultParts(
      Parts<Linked> links, Parts<Slice> sources, Parts<Slice> targets, Parts<BudgetTable> budgets) {
    this(links, sources, targets, budgets, new Parts.Here<>(List.of()));
  }

  /** Without budgets, too. */
  public ResultParts(Parts<Linked> links, Parts<Slice> sources, Parts<Slice> targets) {
    this(links, sources, targets, new Parts.Here<>(List.of()));
  }

  /** Of a group without a plan. */
  public static final ResultParts NONE =
      new ResultParts(
          new Parts.Here<>(List.of()), new Parts.Here<>(List.of()), new Parts.Here<>(List.of()));

  private static final int POINTS_PER_SLICE = 1 << 20;

  /**
   * The points that some links can name, counted from 0.
   *
   * @param first how many points of the side come before these
   * @param positions each one's place in its input table. Empty if that is its place in the side
   */
  public record Ends(IdColumn column, long first, long[] positions) implements Serializable {
    /** A whole side. */
    public Ends(Ids ids) {
      this(new IdColumn(ids), 0, new long[0]);
    }

    /** A point's row or column in a matrix: its id, or else its position. */
    long index(int point, boolean byId) {
      if (byId) {
        return ((Number) column.ids().get(point)).longValue();
      }
      return positions.length > 0 ? positions[point] : first + point;
    }
  }

  /** Some links, with the points that they name. */
  public record Linked(GroupKey key, PlanStrip strip, Ends sources, Ends targets)
      implements Serializable {
    /** The k-th of some of its links, as a row of the plan. */
    Row row(Links links, int k) {
      Object source = sources.column.ids().get(links.sources()[k]);
      Object target = targets.column.ids().get(links.targets()[k]);
      return key.row(
          source, target, links.masses()[k], links.temperedMasses()[k], links.costs()[k]);
    }

    /** Or as an entry of a matrix. */
    MatrixEntry entry(Links links, int k, boolean rowsById, boolean columnsById) {
      long row = sources.index(links.sources()[k], rowsById);
      return new MatrixEntry(
          row, targets.index(links.targets()[k], columnsById), links.masses()[k]);
    }

    /** The same, where one side's points are those of a shard. */
    public Linked with(Role role, Shards.Part shard) {
      Ends own = new Ends(new IdColumn(shard.ids()), shard.first(), shard.rows().positions());
      return role == Role.SOURCE
          ? new Linked(key, strip, own, targets)
          : new Linked(key, strip, sources, own);
    }
  }

  /** Links that are computed and kept. */
  public record Listed(List<Links> batches) implements PlanStrip {
    public static Listed of(PlanStrip strip) {
      List<Links> batches = new ArrayList<>();
      strip.links().forEachRemaining(batches::add);
      return new Listed(batches);
    }

    @Override
    public Iterator<Links> links() {
      return batches.iterator();
    }

    @Override
    public long bytes() {
      return batches.stream().mapToLong(batch -> 32L * batch.masses().length).sum();
    }
  }

  /** The rows of a table from one position up to another. */
  public record Slice(GroupKey key, PointTable table, int from, int to) implements Serializable {
    /** A table that is here, in slices that tasks can write side by side. */
    public static Parts<Slice> of(GroupKey key, PointTable table) {
      int size = table.ids().size();
      return new Parts.Here<>(
          IntStream.iterate(0, from -> from < size, from -> from + POINTS_PER_SLICE)
              .mapToObj(
                  from -> new Slice(key, table, from, Math.min(size, from + POINTS_PER_SLICE)))
              .toList());
    }

    Slice with(Parts.Mapper<PointTable, PointTable> change) {
      return new Slice(key, change.apply(table), from, to);
    }

    Iterator<Row> rows() {
      return IntStream.range(from, to).mapToObj(k -> key.row(table.row(k))).iterator();
    }

    /** Whether all its ids are numbers from 0 up to an end. */
    boolean areBelow(long end) {
      return IntStream.range(from, to)
          .mapToObj(table.ids()::get)
          .mapToLong(
              id -> id instanceof Long || id instanceof Integer ? ((Number) id).longValue() : -1)
          .allMatch(index -> index >= 0 && index < end);
    }
  }

  /** The same with each side's tables changed. */
  public ResultParts with(
      Parts.Mapper<PointTable, PointTable> ofSources,
      Parts.Mapper<PointTable, PointTable> ofTargets) {
    return new ResultParts(
        links,
        sources.map(slice -> slice.with(ofSources)),
        targets.map(slice -> slice.with(ofTargets)),
        budgets,
        centres);
  }

  /** The same with the points of targets that were found. */
  public ResultParts with(CentreTable table) {
    return new ResultParts(links, sources, targets, budgets, new Parts.Here<>(List.of(table)));
  }

  /** The parts of many plans: of those that tasks made, each in its task, and of some others. */
  public static ResultParts of(
      SparkWorkers workers,
      JavaRDD<ResultParts> linked,
      JavaRDD<ResultParts> inTasks,
      List<ResultParts> others) {
    return new ResultParts(
        all(workers, linked, others, ResultParts::links),
        all(workers, inTasks, others, ResultParts::sources),
        all(workers, inTasks, others, ResultParts::targets),
        all(workers, inTasks, others, ResultParts::budgets),
        all(workers, inTasks, others, ResultParts::centres));
  }

  private static <T> Parts<T> all(
      SparkWorkers workers,
      JavaRDD<ResultParts> inTasks,
      List<ResultParts> others,
      Parts.Mapper<ResultParts, Parts<T>> table) {
    JavaRDD<T> all =
        inTasks.flatMap(parts -> table.apply(parts).collect("", part -> part).iterator());
    for (ResultParts other : others) {
      all = all.union(table.apply(other).rdd(workers));
    }
    return new Parts.Spread<>(workers, all);
  }

  Parts<Slice> side(Role role) {
    return role == Role.SOURCE ? sources : targets;
  }
}
