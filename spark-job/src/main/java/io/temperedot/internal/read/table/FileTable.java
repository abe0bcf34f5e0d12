package io.temperedot.internal.read.table;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Rows.Packer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/** A table in files that are read without Spark SQL, whose first query takes seconds. */
public abstract class FileTable implements Table {
  /** About how many bytes of a file one task reads. */
  protected static final long TASK_BYTES = 32L << 20;

  /** Consecutive rows of one file. */
  public interface Part extends Serializable {
    long bytes();

    Rows open(Configuration hadoop);
  }

  protected final SparkWorkers workers;
  private final String name;

  protected FileTable(SparkWorkers workers, String name) {
    this.workers = workers;
    this.name = name;
  }

  /** The parts that hold the rows, in order. */
  protected abstract List<Part> parts(Selection selection);

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final <T> JavaRDD<T> scan(Selection selection, Packer<T> packer) {
    List<Part> parts = parts(selection);
    long bytes = parts.stream().mapToLong(Part::bytes).sum();
    long tasks = Math.min(parts.size(), Math.max(workers.parallelism(), 1 + bytes / TASK_BYTES));
    Shared<SerializableConfiguration> hadoop =
        workers.share(new SerializableConfiguration(workers.context().hadoopConfiguration()));
    return workers
        .context()
        .parallelize(parts, (int) Math.max(1, tasks))
        .flatMap(
            part -> {
              Rows rows = part.open(hadoop.get().value());
              TaskCompletionListener closer = task -> rows.close();
              TaskContext.get().addTaskCompletionListener(closer);
              return packer.batches(rows);
            });
  }

  /** The driver reads the files itself: they would all have to travel to it anyway. */
  @Override
  public final <T> List<T> collect(Selection selection, Packer<T> packer) {
    Configuration hadoop = workers.context().hadoopConfiguration();
    // Not the common pool: its threads do not carry the caller's Hadoop user.
    ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      List<CompletableFuture<List<T>>> reading =
          parts(selection).stream()
              .map(part -> CompletableFuture.supplyAsync(() -> read(part, hadoop, packer), pool))
              .toList();
      return reading.stream().flatMap(batches -> batches.join().stream()).toList();
    } catch (CompletionException wrapped) {
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    } finally {
      pool.shutdownNow();
    }
  }

  private static <T> List<T> read(Part part, Configuration hadoop, Packer<T> packer) {
    try (Rows rows = part.open(hadoop)) {
      List<T> batches = new ArrayList<>();
      packer.batches(rows).forEachRemaining(batches::add);
      return batches;
    }
  }
}
