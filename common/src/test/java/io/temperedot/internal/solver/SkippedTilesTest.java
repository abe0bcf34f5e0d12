package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SkippedTilesTest {
  @ParameterizedTest
  @ValueSource(ints = {7, 12, 40})
  void rowsSkippedInManyDimensionsChangeNothing(int dimensions) {
    Random random = new Random(dimensions);
    double[][] from = Case.matrix(random, 600, dimensions);
    double[][] to = Case.matrix(random, 500, dimensions);
    Arrays.stream(to).forEach(point -> Arrays.setAll(point, k -> 2 * point[k] * point[k]));
    Case stored =
        new Case(
            Case.weights(random, 600), Case.weights(random, 500), Case.squaredDistances(from, to));
    Problem points =
        new Problem(
            stored.sources(), stored.targets(), new Costs.Points(from, to, Metric.SQEUCLIDEAN));
    Settings.Builder settings = Case.links(4).tolerance(1e-10);
    Case.assertClose(
        Case.dense(Case.solve(points, settings)), Case.dense(stored.solve(settings)), 1e-10);
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void skippingNeverChangesTheAnswer(Metric metric) {
    Random random = new Random(41);
    double[][] from =
        Stream.generate(() -> new double[] {1 + random.nextGaussian(), random.nextGaussian()})
            .limit(700)
            .toArray(double[][]::new);
    Problem problem =
        new Problem(
            Case.weights(random, 700),
            Case.equal(500),
            new Costs.Points(from, Case.matrix(random, 500, 2), metric));
    double[][] skipping = Case.dense(Case.solve(problem, Case.links(12)));
    System.setProperty("temperedot.visitAllTiles", "true");
    try {
      assertThat(Case.dense(Case.solve(problem, Case.links(12)))).isEqualTo(skipping);
    } finally {
      System.clearProperty("temperedot.visitAllTiles");
    }
  }
}
