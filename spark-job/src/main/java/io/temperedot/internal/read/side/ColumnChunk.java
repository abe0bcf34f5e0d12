package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.BatchPacker;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.TableCursor;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of one group, with each coordinate as an array of its own. A missing value is NaN.
 *
 * @param columns none if the rows' vectors are all missing
 * @param weights empty if all rows weigh the same
 */
public record ColumnChunk(GroupKey group, int rows, double[][] columns, double[] weights)
    implements Serializable {
  /** About so many values, and at most so many rows, are read before they are dealt to groups. */
  private static final int VALUES = 1 << 21;

  private static final int MOST_ROWS = 1 << 19;

  /** Plans the scan of a table. Without {@code gaps}, a missing value is a fault. */
  public static JavaRDD<ColumnChunk> scan(
      SparkWorkers workers, SideColumns side, KeyColumns keys, Metric metric, boolean gaps) {
    Selection selection =
        new Selection(new int[0], side.selection().numbers(), side.selection().vector());
    SideCells cells = new SideCells(side.withoutIds(), metric, gaps);
    int keyCount = keys.positions().length;
    boolean weighted = side.weight() != Selection.NONE;
    return BatchPacker.scan(workers, side.table(), selection, keys)
        .batches(rows -> pack(rows, cells, keyCount, weighted))
        .flatMap(List::iterator);
  }

  private static List<ColumnChunk> pack(
      TableCursor rows, SideCells cells, int keys, boolean weighted) {
    Map<List<@Nullable Object>, Builder> groups = new LinkedHashMap<>();
    Builder own = null;
    for (int size = 0, values = 0; size < MOST_ROWS && values < VALUES && rows.next(); size++) {
      if (own == null || keys > 0) {
        @Nullable Object[] key = new Object[keys];
        Arrays.setAll(key, rows::id);
        own = groups.computeIfAbsent(Arrays.asList(key), any -> new Builder(weighted));
      }
      double[] point = Objects.requireNonNull(cells.point(rows));
      own.add(point, weighted ? cells.number(rows, 0) : 1, rows);
      values += point.length;
    }
    List<ColumnChunk> chunks = new ArrayList<>();
    groups.forEach((key, builder) -> chunks.add(builder.build(new GroupKey(key))));
    return chunks;
  }

  /** The rows at these positions. */
  public ColumnChunk select(int[] positions) {
    return new ColumnChunk(
        group,
        positions.length,
        Stream.of(columns).map(column -> Vectors.pick(column, positions)).toArray(double[][]::new),
        weights.length == 0 ? weights : Vectors.pick(weights, positions));
  }

  private static final class Builder {
    private final boolean weighted;
    private double[][] columns = {};
    private double[] weights = {};
    private int size;
    private int room;

    Builder(boolean weighted) {
      this.weighted = weighted;
    }

    void add(double[] point, double weight, TableCursor row) {
      if (size == room) {
        resize(Math.max(4, Math.min(4 * size, size + VALUES / 2 / Math.max(1, point.length) + 1)));
      }
      if (columns.length == 0 && point.length > 0) {
        columns = new double[point.length][];
        Arrays.setAll(columns, k -> Vectors.filled(room, Double.NaN));
      }
      if (point.length > 0 && point.length != columns.length) {
        throw new InvalidInput(
            "%s: the vector has %d numbers, and earlier ones have %d. Give all one length.",
            row.place(), point.length, columns.length);
      }
      for (int k = 0; k < columns.length; k++) {
        columns[k][size] = point.length == 0 ? Double.NaN : point[k];
      }
      if (weighted) {
        weights[size] = weight;
      }
      size++;
    }

    private void resize(int rows) {
      room = rows;
      Arrays.setAll(columns, k -> Arrays.copyOf(columns[k], rows));
      weights = weighted ? Arrays.copyOf(weights, rows) : weights;
    }

    ColumnChunk build(GroupKey group) {
      resize(size);
      return new ColumnChunk(group, size, columns, weights);
    }
  }
}
