package io.temperedot.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.temperedot.LocalSpark;
import io.temperedot.internal.read.input.Origin;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** Makes the tables of a test, in a folder whose name has a space and brackets. */
final class Stock {
  /** Where a table can come from. */
  enum Form {
    CSV,
    PARQUET,
    FRAME
  }

  private final Path folder;
  private int count;

  Stock(Path temporary) {
    folder = temporary.resolve("my data [1]");
  }

  static Row row(Object... values) {
    return RowFactory.create(values);
  }

  static Dataset<Row> rows(String schema, Row... rows) {
    return LocalSpark.session().createDataFrame(List.of(rows), StructType.fromDDL(schema));
  }

  /** A table that pandas or pyarrow wrote. */
  static Origin fixture(String name) {
    return new Origin.Stored("src/test/resources/tables/" + name + ".parquet");
  }

  static Origin at(Path path) {
    return new Origin.Stored(path.toString());
  }

  static Origin frame(Dataset<Row> rows) {
    return new Origin.Frame("the DataFrame", rows);
  }

  static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return packed.toByteArray();
  }

  /** Runs with CSV files cut into parts of this size. */
  static <T> T splitAt(int bytes, Supplier<T> reading) {
    String setting = "mapreduce.input.fileinputformat.split.maxsize";
    Configuration hadoop = LocalSpark.session().sparkContext().hadoopConfiguration();
    hadoop.setInt(setting, bytes);
    try {
      return reading.get();
    } finally {
      hadoop.unset(setting);
    }
  }

  Origin table(Form form, String schema, Row... rows) {
    return switch (form) {
      case FRAME -> frame(rows(schema, rows));
      case PARQUET -> parquet(rows(schema, rows));
      case CSV ->
          csv(
              String.join(",", StructType.fromDDL(schema).fieldNames())
                  + Arrays.stream(rows)
                      .map(row -> "\n" + row.mkString(",").replace("null", ""))
                      .collect(Collectors.joining()));
    };
  }

  Origin parquet(Dataset<Row> rows) {
    Path path = fresh();
    rows.write().parquet(path.toString());
    return new Origin.Stored(path.toString());
  }

  Origin csv(String text) {
    return file(text.getBytes(UTF_8));
  }

  Origin file(byte[] bytes) {
    return write(fresh(), bytes);
  }

  Path fresh() {
    return folder.resolve("table-" + count++);
  }

  static Origin write(Path path, byte[] bytes) {
    try {
      Files.createDirectories(path.getParent());
      return new Origin.Stored(Files.write(path, bytes).toString());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
