package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Storage;
import java.util.stream.IntStream;

/** A source or target table that is ready to be read, with what is known of its size. */
public record SideScan(SideColumns columns, Scan scan, Storage.Size size) {
  /** No row of text has fewer bytes than this, as a storage estimates them. */
  private static final int SHORTEST_ROW = 16;

  public static SideScan of(SparkWorkers workers, SideColumns columns) {
    Selection selection = columns.selection();
    IntStream.of(selection.ids()).forEach(columns.table()::requireIds);
    Scan scan = new Scan(workers, columns.table(), selection);
    return new SideScan(columns, scan, scan.size());
  }

  /** How many rows there are, which may take a job. */
  public long rows() {
    return countedFrom(0).size.rows();
  }

  /** The same, with its rows counted if they are unknown and may be so many. */
  public SideScan countedFrom(long rows) {
    return size.rows() == 0 && size.bytes() / SHORTEST_ROW >= rows
        ? new SideScan(columns, scan, scan.measure())
        : this;
  }
}
