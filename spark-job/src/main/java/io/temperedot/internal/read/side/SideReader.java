package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.table.Remarks;

/** Collects a whole source or target table to the driver. */
public final class SideReader {
  private SideReader() {}

  /** Reads the columns, and notes which were used. */
  public static SidePoints read(
      SparkWorkers workers, SideColumns columns, Metric metric, Remarks remarks) {
    return SideInput.of(
            workers, columns, metric, KeyColumns.NONE, id -> note(columns, id, new int[0], remarks))
        .collect();
  }

  /** Notes how a table was read. */
  public static void note(SideColumns columns, int id, int[] keys, Remarks remarks) {
    remarks.notes().addAll(columns.table().storage().notes(columns.selection().numbers()));
    remarks.note("%s", columns.note(id, keys));
  }
}
