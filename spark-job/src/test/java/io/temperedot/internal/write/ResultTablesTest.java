package io.temperedot.internal.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.strip.Strips;
import java.io.File;
import java.util.Iterator;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A plan may exceed the heap, so no strip's entries may be held whole. */
class ResultTablesTest {
  private static final int BATCH = 10_000;
  private static final int MOST_BATCHES = 400;

  /** Yields entries until some have reached a folder, and fails if that takes 96 MB of them. */
  private record Tap(File folder) implements PlanStrip {
    @Override
    public Iterator<Links> links() {
      return Stream.iterate(
              0, batch -> FileUtils.sizeOfDirectory(folder) < 1 << 20, batch -> batch + 1)
          .map(Tap::batch)
          .iterator();
    }

    @Override
    public long bytes() {
      return 0;
    }

    private static Links batch(int number) {
      assertThat(number).as("batches held").isLessThan(MOST_BATCHES);
      double[] values = new Random(number).doubles(BATCH).toArray();
      return new Links(new int[BATCH], new int[BATCH], values, values, values);
    }
  }

  @Test
  void entriesAreStreamedToDataFramesAndToFiles(@TempDir File folder) {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Strips<PlanStrip> strips = workers.generate(1, k -> new Tap(folder));
      ResultTables tables = OneTable.of(workers, strips, 1, 1, 1);

      assertThat(tables.plan().takeAsList(3)).hasSize(3);
      tables.writePlan(new Path(folder.toString()));
      assertThat(new File(folder, "plan/part-00000.parquet")).isNotEmpty();
    }
  }
}
