package io.temperedot.internal.write.parquet;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.publish.Draft;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.Job;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.codec.CodecConfig;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.execution.datasources.parquet.ParquetWriteSupport;
import org.apache.spark.util.SerializableConfiguration;
import scala.Predef;

/**
 * Writes a DataFrame as a folder of Parquet files. Spark's writer renames each file, which on S3 is
 * a copy. So where drafts are uploaded, Spark only encodes the rows, and drafts take the bytes.
 */
public final class ParquetFrame {
  private ParquetFrame() {}

  /** Writes no {@code _SUCCESS}: only a result as a whole is marked as complete. */
  public static void write(Dataset<Row> rows, Path folder) {
    try (SparkWorkers workers = new SparkWorkers(rows.sparkSession())) {
      Optional<Configuration> encoding =
          Draft.areUploaded(folder, workers.hadoop()) ? encoding(workers, rows) : Optional.empty();
      if (encoding.isPresent()) {
        upload(workers, rows, folder, encoding.get());
      } else {
        rows.write()
            .option("mapreduce.fileoutputcommitter.marksuccessfuljobs", "false")
            .parquet(folder.toString());
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** The settings for Spark's encoder; empty on a vendor's Spark that has other classes for it. */
  private static Optional<Configuration> encoding(SparkWorkers workers, Dataset<Row> rows)
      throws IOException {
    Job job = Job.getInstance(workers.hadoop());
    try {
      new ParquetFileFormat()
          .prepareWrite(workers.session(), job, Predef.Map().empty(), rows.schema().asNullable());
      new ParquetWriteSupport().init(job.getConfiguration());
      return Optional.of(job.getConfiguration());
    } catch (LinkageError otherClasses) {
      return Optional.empty();
    }
  }

  private static void upload(
      SparkWorkers workers, Dataset<Row> rows, Path folder, Configuration encoding) {
    Shared<SerializableConfiguration> settings =
        workers.share(new SerializableConfiguration(encoding));
    JavaRDD<InternalRow> parts = SessionSettings.rowsUnder(Map.of(), rows);
    if (parts.getNumPartitions() == 0) {
      // A reader needs one file to learn the columns from.
      parts = workers.numbers(1).flatMap(only -> Collections.emptyIterator());
    }
    ParquetFolder.writeDrafts(
        workers,
        parts,
        folder,
        (part, draft) -> Encoder.encode(part, draft, settings.get().value()),
        done -> {});
  }

  /** A class of its own, since the JVM loads Spark's encoder as soon as it links this code. */
  private static final class Encoder {
    static boolean encode(Iterator<InternalRow> rows, Draft draft, Configuration settings)
        throws IOException {
      try (ParquetWriter<InternalRow> writer =
          new DraftWriter<>(draft, settings, new ParquetWriteSupport())
              .withCompressionCodec(CodecConfig.getParquetCompressionCodec(settings))
              .build()) {
        while (rows.hasNext()) {
          writer.write(rows.next());
        }
      }
      return true;
    }
  }
}
