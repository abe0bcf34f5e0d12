package io.temperedot.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.Problem;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SkippedTilesTest {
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
