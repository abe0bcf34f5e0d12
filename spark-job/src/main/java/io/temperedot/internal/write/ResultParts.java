package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.strip.Strip;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataType;

/** The pieces in which tasks get a plan's tables, wherever its sides are held. */
public final class ResultParts {
  private static final int POINTS_PER_SLICE = 1 << 20;

  private ResultParts() {}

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
      return positions.length > 0 && positions[point] >= 0 ? positions[point] : first + point;
    }
  }

  /** Some links, with the points that they name. */
  public record Linked(PlanStrip strip, Ends sources, Ends targets) implements Strip {
    @Override
    public long bytes() {
      return strip.bytes();
    }
  }

  /** The rows of a table from one position up to another. */
  public record Slice(PointTable table, int from, int to) implements Strip {
    @Override
    public long bytes() {
      return 8L * (1 + table.columns().size()) * (to - from);
    }

    IntStream positions() {
      return IntStream.range(from, to);
    }
  }

  /**
   * All sources or all targets.
   *
   * @param slices one in each partition
   * @param columns the names after the id
   */
  public record Side(JavaRDD<Slice> slices, long size, DataType idType, List<String> columns) {
    /** A side that is on the driver. It is sent out once. */
    public static Side of(SparkWorkers workers, Shared<PointTable> shared) {
      PointTable table = shared.get();
      int size = table.ids().size();
      JavaRDD<Slice> slices =
          workers
              .numbers((size - 1) / POINTS_PER_SLICE + 1)
              .map(
                  k ->
                      new Slice(
                          shared.get(),
                          k * POINTS_PER_SLICE,
                          (int) Math.min(size, (k + 1L) * POINTS_PER_SLICE)));
      return new Side(slices, size, table.ids().type(), List.copyOf(table.columns().keySet()));
    }

    /** Whether the ids are the numbers from 0 up to the size. It takes a job. */
    boolean isCounted(SparkWorkers workers) {
      long end = size;
      JavaRDD<Boolean> counted =
          slices.map(
              slice ->
                  slice
                      .positions()
                      .mapToObj(slice.table.ids()::get)
                      .mapToLong(
                          id ->
                              id instanceof Long || id instanceof Integer
                                  ? ((Number) id).longValue()
                                  : -1)
                      .allMatch(index -> index >= 0 && index < end));
      return !workers.collect("read the ids", counted).contains(false);
    }
  }
}
