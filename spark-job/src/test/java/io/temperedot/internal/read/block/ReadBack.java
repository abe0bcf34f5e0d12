package io.temperedot.internal.read.block;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.Tables;
import io.temperedot.internal.store.Listing;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** All strips of a block matrix, on the driver. */
public record ReadBack(
    int sources, int targets, boolean transposed, List<CostStrip> strips, boolean shuffled) {
  public static ReadBack of(Path path) {
    return of(new Origin.Stored(path.toString()), false, 0, 0);
  }

  static ReadBack of(Origin origin) {
    return of(origin, false, 0, 0);
  }

  static ReadBack of(Origin origin, boolean missingForbidden, int minSources, int minTargets) {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Blocks.Gaps gaps = new Blocks.Gaps(missingForbidden, minSources, minTargets);
      Blocks blocks =
          origin instanceof Origin.Frame frame
              ? Blocks.inFrame(workers, frame.name(), frame.rows(), gaps)
              : Blocks.inFiles(
                  workers,
                  Listing.of(origin.name(), workers.hadoop()),
                  () -> Tables.open(workers, origin, CsvOptions.DETECT, List.of()).named(),
                  gaps);
      JavaRDD<CostStrip> strips = workers.rdd(blocks.costs().strips());
      return new ReadBack(
          blocks.sources(),
          blocks.targets(),
          blocks.costs().transposed(),
          workers.job("test", strips::collect),
          strips.toDebugString().contains("ShuffledRDD"));
    }
  }

  /** Sources by targets, with +∞ for an absent pair. Checks that the strips cover all rows. */
  public double[][] matrix() {
    double[][] matrix = new double[sources][targets];
    Arrays.stream(matrix).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
    int next = 0;
    for (CostStrip strip : strips) {
      assertThat(strip.firstRow()).isEqualTo(next);
      assertThat(strip.rows()).isPositive();
      next += strip.rows();
      for (RowCursor row = strip.cursor(); row.next(); ) {
        for (int k = 0; k < row.length(); k++) {
          int column = row.columns()[k];
          matrix[transposed ? column : row.row()][transposed ? row.row() : column] = row.costs()[k];
        }
      }
    }
    assertThat(next).isEqualTo(transposed ? targets : sources);
    return matrix;
  }

  /** Compares bit for bit, without boxing every cost. */
  public void assertEquals(double[][] expected) {
    double[][] found = matrix();
    assertThat(found.length).isEqualTo(expected.length);
    for (int i = 0; i < expected.length; i++) {
      assertThat(Arrays.mismatch(found[i], expected[i]))
          .as("first wrong in row %d", i)
          .isNegative();
    }
  }
}
