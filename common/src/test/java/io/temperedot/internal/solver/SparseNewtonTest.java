package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.start.Multiscale;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.SparseNewton;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Vectors;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SparseNewtonTest {
  /** A stored matrix is not known to be symmetric, and so takes the general way. */
  @ParameterizedTest
  @ValueSource(doubles = {1.2, 1.5, 1.7})
  void aSetAgainstItselfNeedsNoSimplexAndGetsTheSamePlan(double t) {
    Random random = new Random(3);
    double[][] points = Case.matrix(random, 300, 2);
    double[] weights = Case.weights(random, 300);
    Settings.Builder settings = Case.exact(t, 20_000).tolerance(1e-10);
    Solution quick =
        Case.solve(
            new Problem(weights, weights, new Costs.Points(points, points, Metric.SQEUCLIDEAN)),
            settings);
    Solution general =
        new Case(weights, weights, Case.squaredDistances(points, points)).solve(settings);
    assertThat(quick.strategy()).containsEntry("method", "newton");
    assertThat(quick.iterations()).isLessThan(general.iterations());
    assertThat(Case.converged(quick).costLowerBound()).hasValue(0);
    Case.assertClose(Case.dense(quick), Case.dense(general), 1e-10);
  }

  /** A coarse level places the outliers badly, so that the first candidates hold no plan. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void anAttemptOnAHeavyTailedCloudDoesNotOutrunItsCandidates(int seed) {
    Random random = new Random(seed);
    int size = 12_000;
    double[][] sources =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(2))
            .map(point -> point.map(x -> x * Math.abs(x)).toArray())
            .limit(size)
            .toArray(double[][]::new);
    Costs costs = new Costs.Points(sources, Case.matrix(random, size, 2), Metric.SQEUCLIDEAN);
    Problem problem = new Problem(Vectors.filled(size, 1), Vectors.filled(size, 1), costs);
    Settings settings = Settings.builder().build();
    try (Releases releases = new Releases()) {
      Layout layout =
          Layout.of(problem, Demands.of(problem, settings), true, false, Case.THREADS, releases);
      Instance instance = layout.instance();
      Guess coarse =
          Guess.of(instance, Multiscale.bySimplex(instance, Progress.aside()).potentials());
      try (SparseNewton newton =
          new SparseNewton(instance, settings, Progress.unobserved(settings))) {
        Fit fit = newton.attempt(coarse, Optional.empty(), 40).orElseThrow();
        double[] sums = fit.sums(true);
        double[] weights = instance.columns().weights();
        assertThat(Vectors.sum(size, j -> Math.abs(sums[j] - weights[j])))
            .isLessThan(settings.tolerance() * Vectors.sum(size, j -> weights[j]));
      }
    }
  }
}
