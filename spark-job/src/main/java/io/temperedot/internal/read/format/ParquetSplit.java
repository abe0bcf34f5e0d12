package io.temperedot.internal.read.format;

import io.temperedot.internal.read.format.ParquetFooter.RowGroup;
import io.temperedot.internal.store.DataFile;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The row groups of a Parquet file that one task reads: those whose middle lies in a range of
 * bytes.
 *
 * @param firstRow how many of the file's rows come before them
 */
record ParquetSplit(DataFile file, long start, long end, long firstRow) implements Serializable {

  /** At most so many splits of about equal rows, whose ranges cover the file without overlap. */
  static List<ParquetSplit> of(DataFile file, ParquetFooter footer, long most) {
    List<RowGroup> groups = footer.groups();
    // The format lets a file store its row groups in any order, and then no range is a run of rows.
    boolean inOrder =
        IntStream.range(1, groups.size())
            .allMatch(k -> groups.get(k - 1).start() < groups.get(k).start());
    List<ParquetSplit> splits = new ArrayList<>();
    RowGroup first = new RowGroup(0, 0);
    for (RowGroup group : groups) {
      if (inOrder && group.firstRow() * most >= (splits.size() + 1) * footer.rows()) {
        splits.add(new ParquetSplit(file, first.start(), group.start(), first.firstRow()));
        first = group;
      }
    }
    splits.add(new ParquetSplit(file, first.start(), file.length(), first.firstRow()));
    return splits;
  }

  long length() {
    return end - start;
  }
}
