package io.temperedot.internal.read.side;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/** Collects a source or target table to the driver, and checks every row. */
public final class SideReader {
  private SideReader() {}

  /** Reads the columns, and notes which were used. */
  public static SidePoints read(
      SparkWorkers workers, SideColumns columns, Metric metric, Remarks remarks) {
    return read(workers, SideScan.of(workers, columns), metric, remarks);
  }

  /** The same from a scan that is planned. */
  public static SidePoints read(
      SparkWorkers workers, SideScan planned, Metric metric, Remarks remarks) {
    SideColumns columns = planned.columns();
    Table table = columns.table();
    Scan scan = planned.scan();
    Storage.Size size = planned.size();
    Limits.check(
        table.name(),
        size.rows(),
        size.vectorNumbers() + size.rows() * columns.coordinates().length,
        Limits.heap());
    // In local mode all tasks share one count; on a cluster each executor has its own.
    SideBatch.Packer packer =
        new SideBatch.Packer(
            columns, metric, 0, workers.share(new Limits.RunningCount(table.name())));
    Limits.RunningCount arrived = new Limits.RunningCount(table.name());
    List<SideBatch> batches =
        scan.collect(packer, size.bytes(), batch -> arrived.add(batch.rows(), batch.coordinates()));
    if (batches.stream().allMatch(batch -> batch.rows() == 0)) {
      throw table.noRows();
    }
    SideBatch all = SideBatch.joined(batches);
    int rows = all.rows();
    Optional<IdCandidate> idColumn =
        chooseIds(
            columns,
            k ->
                faultOfIds(
                    table.name(), columns.name(columns.ids().get(k).column()), all.ids()[k]));
    Ids ids =
        idColumn
            .<Ids>map(
                id ->
                    new Ids.Listed(
                        all.ids()[columns.ids().indexOf(id)],
                        table.columns().get(id.column()).type()))
            .orElse(new Ids.Positions(rows));
    SidePoints side = SidePoints.of(table.name(), ids, all, idColumn);
    if (table.storage().isSpreadsheet()) {
      refuseTotalRow(side, columns.weight() != NONE);
    }
    check(side);
    note(columns, side.idPosition(), remarks);
    return side;
  }

  /**
   * The first candidate without a fault. If none is, the fault of one that is named for ids counts.
   */
  public static Optional<IdCandidate> chooseIds(
      SideColumns columns, IntFunction<Optional<InvalidInput>> faultOf) {
    List<InvalidInput> faults = new ArrayList<>();
    for (int k = 0; k < columns.ids().size(); k++) {
      IdCandidate candidate = columns.ids().get(k);
      Optional<InvalidInput> fault = faultOf.apply(k);
      if (fault.isEmpty()) {
        return Optional.of(candidate);
      }
      fault.filter(any -> candidate.evidence() == IdCandidate.Evidence.NAME).ifPresent(faults::add);
    }
    if (!faults.isEmpty()) {
      throw faults.get(0);
    }
    return Optional.empty();
  }

  /** Notes how a table was read. */
  public static void note(SideColumns columns, int idPosition, Remarks remarks) {
    remarks.notes().addAll(columns.table().storage().notes(columns.selection().numbers()));
    remarks.note("%s", columns.note(idPosition));
  }

  /** The fault of a row, counted from 0, that has no id. */
  public static InvalidInput missingId(String table, String column, long row) {
    return new InvalidInput(
        "%s, row %d of the data, column %s: an id is missing. Fill it in, or remove the row.",
        table, row + 1, Quoted.value(column));
  }

  /** Refuses what shows only in all rows together. */
  public static void check(SidePoints side) {
    checkTotal(side.table(), DoubleStream.of(side.weights()).sum(), side.ids().get(0));
    checkLengths(side);
  }

  /** Why some values cannot be ids: one is missing, or stands twice. */
  public static Optional<InvalidInput> faultOfIds(String table, String column, Object[] ids) {
    IdIndex seen = new IdIndex();
    for (int row = 0; row < ids.length; row++) {
      if (ids[row] == null) {
        return Optional.of(missingId(table, column, row));
      }
      if (seen.add(ids[row]) != row) {
        return Optional.of(Alignment.repeated(table, ids[row]));
      }
    }
    seen.refuseTwins(table);
    return Optional.empty();
  }

  private static void refuseTotalRow(SidePoints side, boolean weighted) {
    double[] values =
        weighted
            ? side.weights()
            : Arrays.stream(side.points()).mapToDouble(point -> point[0]).toArray();
    int last = values.length - 1;
    if (last > 0) {
      double sum = DoubleStream.of(values).sum();
      SpreadsheetTotals.refuse(side.table(), "row", side.ids().text(last), values[last], sum);
    }
  }

  /** Refuses a total of weights that is 0 or overflows. */
  public static void checkTotal(String table, double total, Object firstId) {
    if (total == 0) {
      throw new InvalidInput(
          "All weights in %s are 0, from id %s on. Give at least one a positive weight.",
          table, Quoted.value(firstId));
    }
    if (!Double.isFinite(total)) {
      throw new InvalidInput(
          "The weights in %s add up to more than a double holds. Scale them down.", table);
    }
  }

  private static void checkLengths(SidePoints side) {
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
}
