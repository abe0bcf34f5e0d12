package io.temperedot.internal.read;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.read.csv.CsvFile;
import io.temperedot.internal.read.csv.CsvFrame;
import io.temperedot.internal.read.csv.CsvTable;
import io.temperedot.internal.read.parquet.ParquetTable;
import io.temperedot.internal.read.table.FrameTable;
import io.temperedot.internal.read.table.Table;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Opens a table of any origin, telling Parquet from CSV by its content. */
public final class Tables {
  private static final String PARQUET_MAGIC = "PAR1";

  private Tables() {}

  /** As {@link #open(SparkWorkers, Origin, Inputs.Csv, Optional)}, finding the id column. */
  public static Dataset<Row> open(SparkWorkers workers, Origin origin, Inputs.Csv csv) {
    return open(workers, origin, csv, Optional.empty());
  }

  /**
   * A table as a DataFrame, valid until the workers are closed. In CSV the ids stay text, as do
   * codes such as 007; other columns of numbers become longs or doubles.
   */
  public static Dataset<Row> open(
      SparkWorkers workers, Origin origin, Inputs.Csv csv, Optional<String> idColumn) {
    if (origin instanceof Origin.Frame frame) {
      return frame.rows();
    }
    Table table = stored(workers, origin.name(), csv, idColumn.stream().toList());
    if (table instanceof ParquetTable parquet) {
      return parquet.frame();
    }
    OptionalInt id = Names.idColumn(table.name(), table.names(), idColumn);
    return CsvFrame.of(workers, (CsvTable) table, k -> k == id.orElse(-1));
  }

  /** The name of a DataFrame's id column: the one asked for, or else the one found. */
  public static String idColumn(String table, Dataset<Row> rows, Optional<String> asked) {
    List<String> names = List.of(rows.columns());
    String wanted = asked.orElse("id");
    return names.get(
        Names.idColumn(table, names, asked)
            .orElseThrow(() -> Names.absent(table, names, wanted, "--id-column")));
  }

  /**
   * @param chosen the column names that the user gave, which help to find a CSV header
   */
  static Table table(SparkWorkers workers, Origin origin, Inputs.Csv csv, List<String> chosen) {
    if (origin instanceof Origin.Frame frame) {
      return new FrameTable(workers, frame.name(), frame.rows());
    }
    return stored(workers, origin.name(), csv, chosen);
  }

  /** The table with the columns that its folders name, if they name any. */
  static Table withPartitions(SparkWorkers workers, Table table) {
    return table instanceof ParquetTable parquet && parquet.isPartitioned()
        ? new FrameTable(workers, table.name(), parquet.frame())
        : table;
  }

  private static Table stored(
      SparkWorkers workers, String name, Inputs.Csv csv, List<String> chosen) {
    Configuration hadoop = workers.context().hadoopConfiguration();
    List<ParquetFile> files = list(name, hadoop);
    ParquetFile largest = files.stream().max(Comparator.comparingLong(ParquetFile::length)).get();
    byte[] start = asText(largest, hadoop).head(hadoop, PARQUET_MAGIC.length() + 1);
    // A text can start with the same letters; in Parquet, Thrift's small type code follows them.
    boolean magic = new String(start, US_ASCII).matches("(?s)" + PARQUET_MAGIC + "[^ -~\r\n\t]?");
    if (magic || largest.path().getName().endsWith(".parquet")) {
      return new ParquetTable(workers, name, files);
    }
    List<CsvFile> texts = files.stream().map(file -> asText(file, hadoop)).toList();
    return new CsvTable(workers, name, texts, csv, column -> Names.isKnown(column, chosen));
  }

  private static CsvFile asText(ParquetFile file, Configuration hadoop) {
    return CsvFile.open(file.toString(), file.path(), file.length(), hadoop);
  }

  private static List<ParquetFile> list(String name, Configuration hadoop) {
    try {
      return ParquetFile.list(name, hadoop);
    } catch (IllegalArgumentException malformed) {
      throw new InvalidInput(
          "'%s' is not a path (%s). Check it.", name, String.valueOf(malformed.getMessage()));
    } catch (UncheckedIOException failure) {
      if (failure.getCause() instanceof UnsupportedFileSystemException) {
        throw new InvalidInput(
            "%s is on a file system that Hadoop does not know here. Check the path, or add the"
                + " connector with --packages.",
            name);
      }
      throw failure;
    }
  }
}
