package io.temperedot.internal.write.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.ProblemReader;
import io.temperedot.internal.read.block.ReadBack;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.strip.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockWriterTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  @TempDir Path folder;

  private interface Entries {
    double at(int row, int column);
  }

  @ParameterizedTest
  @CsvSource({"1100, 30, false", "1100, 30, true", "20, 1100, false", "20, 1100, true"})
  void denseCostsReadBack(int rows, int columns, boolean transposed) {
    double[][] costs = matrix(rows, columns, (i, j) -> i == j ? INF : 2000.0 * i + j);
    List<CostStrip> strips =
        List.of(
            new DenseCosts(0, Arrays.copyOfRange(costs, 0, 7)),
            new DenseCosts(7, Arrays.copyOfRange(costs, 7, rows)));
    assertThat(write(strips, rows, columns, transposed).sparse()).isFalse();
    ReadBack.of(folder)
        .assertEquals(transposed ? matrix(columns, rows, (i, j) -> costs[j][i]) : costs);
  }

  @ParameterizedTest
  @CsvSource({"scattered, false", "scattered, true", "grouped, false", "grouped, true"})
  void sparseCostsStaySparse(String pattern, boolean transposed) {
    Random random = new Random(3);
    boolean scattered = pattern.equals("scattered");
    // The last rows and columns have no pair, and must not be lost.
    double[][] costs =
        matrix(
            700,
            600,
            (i, j) ->
                i < 640 && j < 512 && (scattered ? random.nextInt(300) == 0 : i / 32 == j / 32)
                    ? random.nextDouble()
                    : INF);
    List<CostStrip> strips = List.of(sparse(costs, 0, 320), sparse(costs, 320, 700));
    BlockWriter.Written written = write(strips, 700, 600, transposed);
    ReadBack.of(folder).assertEquals(transposed ? matrix(600, 700, (i, j) -> costs[j][i]) : costs);
    long stored =
        LocalSpark.session()
            .read()
            .parquet(folder.toString())
            .selectExpr("sum(size(values))")
            .first()
            .getLong(0);
    assertThat(stored).isLessThan(scattered ? 2_000 : 30_000);
    assertThat(written.blocks()).isLessThan(scattered ? 2_000 : 30);
  }

  @Test
  void aLostFileIsNotTakenForForbiddenPairs() throws IOException {
    double[][] costs = matrix(4, 4, (i, j) -> i == j ? 1 : INF);
    write(List.of(sparse(costs, 0, 2), sparse(costs, 2, 4)), 4, 4, false);
    Files.delete(folder.resolve("part-00001.parquet"));
    assertThatThrownBy(() -> ReadBack.of(folder))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("written as 2 files");
  }

  @Test
  void pointsBecomeCostsAndKeepTheirIdsAndWeights() {
    Costs points =
        new Costs.Points(
            new double[][] {{0, 0}, {3, 4}},
            new double[][] {{0, 1}, {3, 0}, {0, 0}},
            Metric.CITYBLOCK);
    Ids named = new Ids.Listed(new Object[] {"Zürich", "007"}, DataTypes.StringType);
    Problem problem = new Problem(new double[] {2, 4}, new double[] {1, 2, 3}, points);
    write(problem, named, new Ids.Positions(3));
    ReadBack.of(folder).assertEquals(new double[][] {{1, 3, 0}, {6, 4, 7}});
    assertThat(
            LocalSpark.session()
                .read()
                .parquet(folder + "/_sources/part-00000.parquet")
                .collectAsList())
        .containsExactly(RowFactory.create(0, "Zürich", 2.0), RowFactory.create(1, "007", 4.0));

    Inputs onlyCosts = Inputs.ofCost(new Origin.Stored(folder.toString()));
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Loaded again = ProblemReader.read(workers, onlyCosts);
      assertThat(again.sourceIds().get(1)).isEqualTo("007");
      assertThat(again.problem().targetWeights()).containsExactly(1, 2, 3);
    }
  }

  private BlockWriter.Written write(
      List<CostStrip> strips, int rows, int columns, boolean transposed) {
    int sources = transposed ? columns : rows;
    int targets = transposed ? rows : columns;
    Costs costs = new Costs.Stored(new Threads(2).of(strips), transposed);
    Problem problem = new Problem(new double[sources], new double[targets], costs);
    return write(problem, new Ids.Positions(sources), new Ids.Positions(targets));
  }

  private BlockWriter.Written write(Problem problem, Ids sources, Ids targets) {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      return BlockWriter.write(
          workers, problem, sources, targets, new org.apache.hadoop.fs.Path(folder.toUri()));
    }
  }

  private static double[][] matrix(int rows, int columns, Entries entries) {
    double[][] matrix = new double[rows][];
    Arrays.setAll(
        matrix, i -> IntStream.range(0, columns).mapToDouble(j -> entries.at(i, j)).toArray());
    return matrix;
  }

  private static CostStrip sparse(double[][] costs, int from, int to) {
    SparseBuilder strip = new SparseBuilder(from, to - from, 0);
    for (int i = from; i < to; i++) {
      for (int j = 0; j < costs[i].length; j++) {
        if (costs[i][j] < INF) {
          strip.add(j, costs[i][j]);
        }
      }
      strip.endRow();
    }
    return strip.build();
  }
}
