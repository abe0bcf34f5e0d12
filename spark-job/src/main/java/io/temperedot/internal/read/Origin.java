package io.temperedot.internal.read;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Where a table or a cost matrix comes from. */
public sealed interface Origin {
  /** What to call it in a message. */
  String name();

  /** A Parquet or CSV file, or a folder of them, on any Hadoop file system. */
  record Stored(String name) implements Origin {}

  /** A caller's DataFrame. */
  record Frame(String name, Dataset<Row> rows) implements Origin {}
}
