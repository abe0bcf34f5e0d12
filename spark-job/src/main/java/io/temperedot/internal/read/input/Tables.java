package io.temperedot.internal.read.input;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.format.Formats;
import io.temperedot.internal.read.format.SparkTables;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The door: opens a table of any origin. */
public final class Tables {
  private Tables() {}

  /**
   * The table as a DataFrame with described columns, valid until the workers are closed.
   *
   * @param chosen the column names that the user gave, which help to find a CSV header
   */
  public static Table open(
      SparkWorkers workers, Origin origin, CsvOptions csv, List<String> chosen) {
    return origin instanceof Origin.Filtered filtered
        ? open(workers, filtered.whole(), csv, chosen)
            .where(workers, filtered.option(), filtered.condition())
        : storage(workers, origin, csv, chosen).open();
  }

  /** A folder of Parquet files that a run stored, as a DataFrame that stays valid. */
  public static Dataset<Row> stored(SparkSession session, Path folder) {
    try (SparkWorkers workers = new SparkWorkers(session)) {
      return open(workers, new Origin.Stored(folder.toString()), CsvOptions.DETECT, List.of())
          .named();
    }
  }

  /** Where the rows of an origin lie, before Spark SQL is asked for them. */
  public static Storage storage(
      SparkWorkers workers, Origin origin, CsvOptions csv, List<String> chosen) {
    if (origin instanceof Origin.Stored) {
      return Formats.at(workers, origin.name(), csv, column -> Names.isKnown(column, chosen));
    }
    if (origin instanceof Origin.Catalog table) {
      return SparkTables.catalog(workers, table.name(), table.identifier());
    }
    return SparkTables.frame(origin.name(), ((Origin.Frame) origin).rows());
  }
}
