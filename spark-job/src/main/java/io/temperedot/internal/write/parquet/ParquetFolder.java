package io.temperedot.internal.write.parquet;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.publish.Draft;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.store.Requests;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;

/**
 * Writes an RDD as one Parquet file for each partition.
 *
 * <p>Every task attempt writes a {@link Draft}, and the driver accepts those of the attempts that
 * Spark accepted. So no row is repeated.
 */
public final class ParquetFolder {

  private ParquetFolder() {}

  /** Turns one element of the RDD into any number of rows. */
  public interface RowWriter<T> extends Serializable {
    void write(T element, ParquetSink sink) throws IOException;
  }

  /** Turns a partition into rows, and tells the driver something small about it. */
  public interface Part<T, R> extends Serializable {
    R write(Iterator<T> elements, ParquetSink sink) throws IOException;
  }

  /** Turns a partition into the bytes of a file. */
  interface Content<T, R> extends Serializable {
    R write(Iterator<T> elements, Draft draft) throws IOException;
  }

  /** Writes {@code part-00000.parquet} and so on into a folder that holds no such files yet. */
  public static <T> void write(
      SparkWorkers workers,
      JavaRDD<T> elements,
      Path folder,
      ParquetShape layout,
      RowWriter<T> rows) {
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
        },
        done -> {});
  }

  /** As {@link #write}, and passes on what each accepted attempt told, in the order they end. */
  public static <T, R extends Serializable> void writeParts(
      SparkWorkers workers,
      JavaRDD<T> elements,
      Path folder,
      ParquetShape layout,
      Part<T, R> writer,
      Consumer<R> told) {
    Shared<SerializableConfiguration> shared = workers.sharedHadoop();
    writeDrafts(
        workers,
        elements,
        folder,
        (part, draft) -> {
          try (ParquetSink sink = new ParquetSink(draft, shared.get().value(), layout)) {
            return writer.write(part, sink);
          }
        },
        told);
  }

  static <T, R extends Serializable> void writeDrafts(
      SparkWorkers workers,
      JavaRDD<T> elements,
      Path folder,
      Content<T, R> content,
      Consumer<R> told) {
    JavaRDD<Tuple2<Draft, R>> attempted =
        elements.mapPartitionsWithIndex(
            (index, part) -> {
              Path file = new Path(folder, String.format(Locale.ROOT, "part-%05d.parquet", index));
              Draft draft = new Draft(file, TaskContext.get().taskAttemptId());
              return List.of(new Tuple2<>(draft, content.write(part, draft))).iterator();
            },
            false);
    List<Draft> accepted = new ArrayList<>();
    workers.forEach(
        "write " + folder.getName(),
        attempted,
        part -> {
          accepted.add(part._1());
          told.accept(part._2());
        });
    try {
      Configuration hadoop = workers.hadoop();
      Requests.forEach(accepted, draft -> draft.accept(hadoop));
      Folder.fileSystemOf(folder, hadoop).delete(new Path(folder, Draft.ATTEMPTS), true);
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
  }
}
