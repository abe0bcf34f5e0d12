package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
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
  @ValueSource(ints = {7, 40})
  void rowsSkippedInManyDimensionsChangeNothing(int dimensions) {
    Random random = new Random(dimensions);
    double[][] from = Case.matrix(random, 1100, dimensions);
    double[][] to = Case.matrix(random, 1050, dimensions);
    Arrays.stream(to).forEach(point -> Arrays.setAll(point, k -> 2 * point[k] * point[k]));
    Case stored =
        new Case(
            Case.weights(random, 1100),
            Case.weights(random, 1050),
            Case.squaredDistances(from, to));
    Problem points =
        new Problem(
            stored.sources(), stored.targets(), new Costs.Points(from, to, Metric.SQEUCLIDEAN));
    Settings.Builder settings = Case.links(4).tolerance(1e-10);
    Case.assertClose(
        Case.dense(Case.solve(points, settings)), Case.dense(stored.solve(settings)), 1e-10);
  }

  @ParameterizedTest
  @EnumSource(Metric.Kind.class)
  void skippingNeverChangesTheAnswer(Metric.Kind kind) {
    Metric metric = new Metric(kind, 1);
    Random random = new Random(41);
    double[][] from =
        Stream.generate(() -> new double[] {1 + random.nextGaussian(), random.nextGaussian()})
            .limit(700)
            .toArray(double[][]::new);
    Costs points = new Costs.Points(from, Case.matrix(random, 500, 2), metric);
    Problem problem = new Problem(Case.weights(random, 700), Case.equal(500), points);
    Costs wholeRows = new Costs.Stored(points.under(CostRule.AS_GIVEN, Case.THREADS), false);
    Settings.Builder settings =
        Case.exact(1.5, metric.is(Metric.HAVERSINE) ? 20 : 2000).tolerance(1e-10);
    Case.assertClose(
        Case.dense(Case.solve(problem, settings)),
        Case.dense(Case.solve(problem.with(wholeRows), settings)),
        1e-10);
  }
}
