package io.temperedot.internal.write.parquet;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.publish.Publication;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;

/**
 * Writes an RDD as one Parquet file for each partition.
 *
 * <p>Every task attempt writes a file of its own in a hidden folder, and the driver moves into
 * place the files of the attempts that Spark accepted. So a retried, speculative or late attempt
 * can neither repeat a row nor touch a finished file.
 */
public final class ParquetFolder {

  private ParquetFolder() {}

  /** Turns one element of the RDD into any number of rows. */
  public interface Rows<T> extends Serializable {
    void write(T element, ParquetSink sink) throws IOException;
  }

  /** Turns a partition into rows, and tells the driver something small about it. */
  public interface Part<T, R> extends Serializable {
    R write(Iterator<T> elements, ParquetSink sink) throws IOException;
  }

  /** Writes {@code part-00000.parquet} and so on into a folder that holds no such files yet. */
  public static <T> void write(
      SparkWorkers workers, JavaRDD<T> elements, Path folder, Layout layout, Rows<T> rows) {
    writeParts(
        workers,
        elements,
        folder,
        layout,
        (part, sink) -> {
          while (part.hasNext()) {
            rows.write(part.next(), sink);
          }
          return true;
        });
  }

  /** As {@link #write}, and returns what each partition's accepted attempt told. */
  public static <T, R extends Serializable> List<R> writeParts(
      SparkWorkers workers, JavaRDD<T> elements, Path folder, Layout layout, Part<T, R> writer) {
    Shared<SerializableConfiguration> shared = workers.sharedHadoop();
    try {
      FileSystem files = Folder.fileSystemOf(folder, workers.hadoop());
      Path attempts = files.makeQualified(new Path(folder, Publication.ATTEMPTS));
      JavaRDD<Tuple2<String, R>> attempted =
          elements.mapPartitions(
              part -> {
                String name = "attempt-" + TaskContext.get().taskAttemptId();
                try (ParquetSink sink =
                    new ParquetSink(new Path(attempts, name), shared.get().value(), layout)) {
                  return List.of(new Tuple2<>(name, writer.write(part, sink))).iterator();
                }
              });
      List<Tuple2<String, R>> accepted = workers.collect("write " + folder.getName(), attempted);
      for (int part = 0; part < accepted.size(); part++) {
        Path file = new Path(folder, String.format(Locale.ROOT, "part-%05d.parquet", part));
        if (!files.rename(new Path(attempts, accepted.get(part)._1()), file)) {
          throw new IOException("The file system refused to create " + file);
        }
      }
      files.delete(attempts, true);
      return accepted.stream().map(Tuple2::_2).toList();
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
  }
}
