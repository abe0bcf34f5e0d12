package io.temperedot.internal.read.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.read.format.ParquetFooter.RowGroup;
import io.temperedot.internal.store.DataFile;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.schema.MessageType;
import org.junit.jupiter.api.Test;

class ParquetSplitTest {
  private static final DataFile FILE = new DataFile(new Path("points.parquet"), 1000);

  private static final RowGroup[] EVEN = {
    new RowGroup(4, 0), new RowGroup(200, 25), new RowGroup(400, 50), new RowGroup(600, 75)
  };

  private static List<ParquetSplit> splits(long rows, long most, RowGroup... groups) {
    return ParquetSplit.of(
        FILE,
        new ParquetFooter(
            new MessageType("row"), Map.of(), rows, List.of(groups), Map.of(), Map.of(), false),
        most);
  }

  private static ParquetSplit split(long start, long end, long firstRow) {
    return new ParquetSplit(FILE, start, end, firstRow);
  }

  @Test
  void splitsHaveAboutEqualRowsAndCoverTheFile() {
    assertThat(splits(100, 2, EVEN)).containsExactly(split(0, 400, 0), split(400, 1000, 50));
    assertThat(splits(100, 9, EVEN))
        .containsExactly(
            split(0, 200, 0), split(200, 400, 25), split(400, 600, 50), split(600, 1000, 75));
  }

  @Test
  void aSmallOrEmptyFileStaysWhole() {
    assertThat(splits(100, 0, EVEN)).containsExactly(split(0, 1000, 0));
    assertThat(splits(100, 1, EVEN)).containsExactly(split(0, 1000, 0));
    assertThat(splits(0, 2)).containsExactly(split(0, 1000, 0));
  }

  @Test
  void aFileWhoseRowGroupsAreStoredOutOfOrderStaysWhole() {
    assertThat(splits(100, 2, new RowGroup(500, 0), new RowGroup(4, 50)))
        .containsExactly(split(0, 1000, 0));
  }
}
