package io.temperedot.internal.write.parquet;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Writes an RDD as one Parquet file for each partition.
 *
 * <p>Every task attempt writes a file of its own in a hidden folder, and the driver moves into
 * place the files of the attempts that Spark accepted. So a retried, speculative or late attempt
 * can neither repeat a row nor touch a finished file.
 */
public final class ParquetFolder {
  private static final String ATTEMPTS = "_attempts";

  private ParquetFolder() {}

  /** Turns one element of the RDD into any number of rows. */
  public interface Rows<T> extends Serializable {
    void write(T element, ParquetSink sink) throws IOException;
  }

  /** Writes {@code part-00000.parquet} and so on into a folder that holds no such files yet. */
  public static <T> void write(
      SparkWorkers workers, JavaRDD<T> elements, Path folder, Layout layout, Rows<T> rows) {
    Configuration hadoop = workers.context().hadoopConfiguration();
    Shared<SerializableConfiguration> shared = workers.share(new SerializableConfiguration(hadoop));
    try {
      FileSystem files = ParquetSink.fileSystem(folder, hadoop);
      Path attempts = files.makeQualified(new Path(folder, ATTEMPTS));
      JavaRDD<String> attempted =
          elements.mapPartitions(
              part ->
                  List.of(attempt(part, attempts, shared.get().value(), layout, rows)).iterator());
      List<String> accepted = workers.job("write " + folder.getName(), attempted::collect);
      for (int part = 0; part < accepted.size(); part++) {
        Path file = new Path(folder, String.format(Locale.ROOT, "part-%05d.parquet", part));
        if (!files.rename(new Path(attempts, accepted.get(part)), file)) {
          throw new IOException("The file system refused to create " + file);
        }
      }
      files.delete(attempts, true);
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    } finally {
      workers.release(shared);
    }
  }

  private static <T> String attempt(
      Iterator<T> elements, Path attempts, Configuration hadoop, Layout layout, Rows<T> rows)
      throws IOException {
    String name = "attempt-" + TaskContext.get().taskAttemptId();
    try (ParquetSink sink = new ParquetSink(new Path(attempts, name), hadoop, layout)) {
      while (elements.hasNext()) {
        rows.write(elements.next(), sink);
      }
    }
    return name;
  }
}
