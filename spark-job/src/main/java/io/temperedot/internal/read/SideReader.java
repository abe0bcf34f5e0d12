package io.temperedot.internal.read;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.csv.CsvTable;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects a source or target table to the driver, and checks every row. */
final class SideReader {
  private static final int BATCH_NUMBERS = 1 << 16;

  private SideReader() {}

  /** Reads the columns, and adds to the notes which were used. */
  static Side read(SideColumns columns, Metric metric, List<String> notes) {
    Selection selection = columns.selection();
    Table table = columns.table().serving(selection);
    if (columns.id() != NONE) {
      SideColumns.requireIds(table, columns.id());
    }
    Table.Size size = table.size(selection);
    long numbers = size.vectorNumbers() + size.rows() * columns.coordinates().length;
    Limits.check(table.name(), size.rows(), numbers, Limits.heap());
    List<Batch> batches = table.collect(selection, new Packer(columns, metric));
    Object[] ids = batches.stream().flatMap(batch -> Arrays.stream(batch.ids)).toArray();
    double[] weights = batches.stream().flatMapToDouble(b -> DoubleStream.of(b.weights)).toArray();
    double[] index = batches.stream().flatMapToDouble(b -> DoubleStream.of(b.index)).toArray();
    double[][] points =
        batches.stream().flatMap(batch -> Arrays.stream(batch.points)).toArray(double[][]::new);
    int rows = batches.stream().mapToInt(Batch::rows).sum();
    if (rows == 0) {
      throw noRows(table);
    }
    boolean listed = columns.id() != NONE && areIds(table.name(), ids, columns);
    Side side =
        new Side(
            table.name(),
            listed
                ? new Ids.Listed(ids, table.columns().get(columns.id()).type())
                : new Ids.Positions(rows),
            columns.weight() == NONE ? Side.uniform(rows) : weights,
            index,
            points);
    if (table instanceof CsvTable) {
      refuseTotalRow(side, columns.weight() != NONE);
    }
    checkTotal(side);
    checkLengths(side);
    notes.addAll(table.notes(selection));
    notes.add((listed ? columns : columns.withoutId()).note());
    return side;
  }

  static InvalidInput noRows(Table table) {
    return new InvalidInput("%s has no rows. Check the export that wrote it.", table.name());
  }

  /** Whether all are there and distinct. It is a fault if not, unless the column was a guess. */
  private static boolean areIds(String table, Object[] ids, SideColumns columns) {
    IdIndex seen = new IdIndex();
    for (int row = 0; row < ids.length; row++) {
      if (ids[row] == null || seen.add(ids[row]) != row) {
        if (columns.guessedId()) {
          return false;
        }
        throw Alignment.repeated(table, ids[row]);
      }
    }
    seen.refuseTwins(table);
    return true;
  }

  private static void refuseTotalRow(Side side, boolean weighted) {
    double[] values =
        weighted
            ? side.weights()
            : Arrays.stream(side.points()).mapToDouble(point -> point[0]).toArray();
    int last = values.length - 1;
    if (last > 0) {
      double sum = DoubleStream.of(values).sum();
      Totals.refuse(side.table(), "row", side.ids().text(last), values[last], sum);
    }
  }

  private static void checkTotal(Side side) {
    double total = DoubleStream.of(side.weights()).sum();
    if (total == 0) {
      throw new InvalidInput(
          "All weights in %s are 0, from id %s on. Give at least one a positive weight.",
          side.table(), Quoted.value(side.ids().get(0)));
    }
    if (!Double.isFinite(total)) {
      throw new InvalidInput(
          "The weights in %s add up to more than a double holds. Scale them down.", side.table());
    }
  }

  private static void checkLengths(Side side) {
    double[][] points = side.points();
    for (int row = 1; row < points.length; row++) {
      if (points[row].length != points[0].length) {
        throw new InvalidInput(
            "In %s the vectors differ in length: id %s has %d coordinates and id %s has %d. Give"
                + " every point the same number.",
            side.table(),
            Quoted.value(side.ids().get(0)),
            points[0].length,
            Quoted.value(side.ids().get(row)),
            points[row].length);
      }
    }
  }

  /** Consecutive rows. The array of a column that is not read is empty. */
  private record Batch(int rows, Object[] ids, double[] weights, double[] index, double[][] points)
      implements Serializable {}

  private static final class Packer implements Rows.Packer<Batch> {
    private static final long serialVersionUID = 1;

    private final String table;
    private final Metric metric;
    private final boolean hasId;
    private final boolean needsId;
    private final boolean hasWeight;
    private final boolean hasIndex;
    private final boolean hasVector;
    private final int coordinates;
    private final long heap = Limits.heap();

    // A CSV file's size shows only as it is read, so all threads count towards the limits.
    private final AtomicLong allRows = new AtomicLong();
    private final AtomicLong allNumbers = new AtomicLong();

    Packer(SideColumns columns, Metric metric) {
      this.metric = metric;
      table = columns.table().name();
      hasId = columns.id() != NONE;
      needsId = hasId && !columns.guessedId();
      hasWeight = columns.weight() != NONE;
      hasIndex = columns.index() != NONE;
      hasVector = columns.vector() != NONE;
      coordinates = columns.coordinates().length;
    }

    @Override
    public @Nullable Batch pack(Rows rows) {
      List<@Nullable Object> ids = new ArrayList<>();
      DoubleStream.Builder weights = DoubleStream.builder();
      DoubleStream.Builder index = DoubleStream.builder();
      List<double[]> points = new ArrayList<>();
      int count = 0;
      long numbers = 0;
      for (; count + numbers < BATCH_NUMBERS && rows.next(); count++) {
        if (hasId) {
          ids.add(id(rows));
        }
        if (hasWeight) {
          weights.add(weight(rows));
        }
        if (hasIndex) {
          index.add(rows.number(coordinates + (hasWeight ? 1 : 0)));
        }
        if (hasVector || coordinates > 0) {
          double[] point = point(rows);
          points.add(point);
          numbers += point.length;
        }
      }
      Limits.check(table, allRows.addAndGet(count), allNumbers.addAndGet(numbers), heap);
      return count == 0
          ? null
          : new Batch(
              count,
              ids.toArray(),
              weights.build().toArray(),
              index.build().toArray(),
              points.toArray(double[][]::new));
    }

    private @Nullable Object id(Rows rows) {
      Object id = rows.id(0);
      if (id == null && needsId) {
        throw new InvalidInput(
            "%s: an id is missing. Fill it in, or remove the row.", rows.place());
      }
      return id;
    }

    private double weight(Rows rows) {
      double weight = rows.number(coordinates);
      if (!(weight >= 0 && Double.isFinite(weight))) {
        throw new InvalidInput(
            "%s: the weight is %s. Give a finite number that is 0 or more, or remove the row.",
            place(rows), Double.isNaN(weight) ? "missing or NaN" : weight);
      }
      return weight + 0.0; // Turns -0 into 0.
    }

    private double[] point(Rows rows) {
      double[] vector =
          hasVector
              ? rows.vector()
              : IntStream.range(0, coordinates).mapToDouble(rows::number).toArray();
      double[] point = vector == null ? new double[0] : vector;
      Optional<String> fault = Coordinates.fault(point, metric);
      if (fault.isPresent()) {
        throw new InvalidInput("%s: %s.", place(rows), fault.get());
      }
      return point;
    }

    private String place(Rows rows) {
      Object id = hasId ? rows.id(0) : null;
      return id == null ? rows.place() : rows.place() + ", id " + Quoted.value(id);
    }
  }
}
