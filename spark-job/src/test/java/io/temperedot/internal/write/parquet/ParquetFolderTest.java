package io.temperedot.internal.write.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import io.temperedot.internal.cluster.SparkWorkers;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.shuffle.FetchFailedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParquetFolderTest {
  private static final AtomicBoolean FAILED = new AtomicBoolean();

  /** A failed fetch is the one fault that Spark retries in local mode. */
  @Test
  void aTaskThatFailsHalfwayAndIsRetriedRepeatsNoRow(@TempDir File folder) {
    List<Integer> numbers = IntStream.range(0, 100).boxed().toList();
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      int shuffle = workers.context().sc().newShuffleId() + 1;
      JavaRDD<Integer> shuffled = workers.context().parallelize(numbers, 2).repartition(3);
      ParquetFolder.write(
          workers,
          shuffled,
          new Path(folder.toString()),
          new ParquetShape("message row { required int32 n; }", Map.of(), List.of(), true, 1 << 20),
          (number, sink) -> {
            sink.row(
                out -> {
                  out.startField("n", 0);
                  out.addInteger(number);
                  out.endField("n", 0);
                });
            if (number == 70 && !FAILED.getAndSet(true)) {
              ParquetFolderTest.<RuntimeException>raise(
                  new FetchFailedException(null, shuffle, -1, -1, 0, "injected", null));
            }
          });
    }
    assertThat(FAILED).isTrue();
    assertThat(folder.list())
        .containsExactlyInAnyOrder(
            "part-00000.parquet", "part-00001.parquet", "part-00002.parquet");
    assertThat(Samples.parquet(folder.toPath()).collectAsList().stream().map(row -> row.getInt(0)))
        .containsExactlyInAnyOrderElementsOf(numbers);
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void raise(Throwable checked) throws T {
    throw (T) checked;
  }
}
