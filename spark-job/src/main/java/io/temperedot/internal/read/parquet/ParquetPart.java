package io.temperedot.internal.read.parquet;

import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.read.table.FileTable;
import io.temperedot.internal.read.table.Rows;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** The row groups of a Parquet file that start in a range of bytes. */
record ParquetPart(ParquetFile file, long from, long to, Wanted wanted) implements FileTable.Part {
  /** The columns by name, since their order may differ from file to file. */
  record Wanted(
      List<String> ids, List<DataType> idTypes, List<String> numbers, @Nullable String vector)
      implements Serializable {}

  @Override
  public long bytes() {
    return to - from;
  }

  @Override
  public Rows open(Configuration hadoop) {
    return new ParquetRows(this, hadoop);
  }
}
