package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a session keeps must change how long a solve takes, and not what it finds. */
class SessionTest {
  private static final Settings SIMPLEX =
      Settings.builder().solver(Settings.Solver.SIMPLEX).build();

  private final Random random = new Random(1);
  private final double[][] sources = Case.matrix(random, 1500, 2);
  private final double[][] targets = Case.matrix(random, 30, 2);

  private Problem between(double[][] from, double[][] to) {
    return new Problem(
        Vectors.filled(from.length, to.length),
        Vectors.filled(to.length, from.length),
        new Costs.Points(from, to, Metric.SQEUCLIDEAN));
  }

  private static Session open(Problem problem, boolean sharded) {
    return sharded
        ? InShards.of(problem, 3)
            .open(columns -> new DriverLimits(60 * columns, 8 * columns, 3 * columns))
        : Session.open(problem, Case.THREADS);
  }

  private static Solution solve(Session session, Settings settings) {
    return session.solve(settings, Optional.empty(), Observer.SILENT);
  }

  private static void assertAsCold(
      Solution solution, Problem problem, boolean sharded, Settings settings) {
    try (Session fresh = open(problem, sharded);
        Solution cold = solve(fresh, settings)) {
      InShards shards = InShards.of(problem, 3);
      Case.assertClose(
          Case.dense(sharded ? shards.joined(solution) : solution),
          Case.dense(sharded ? shards.joined(cold) : cold),
          0.02);
      assertThat(Case.converged(solution).expectedCost())
          .isCloseTo(Case.converged(cold).expectedCost(), withinPercentage(1e-3));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSweepRunsTheSimplexOnceAndGivesThePlansOfColdSolves(boolean sharded) {
    Problem problem = between(sources, targets);
    try (Session session = open(problem, sharded)) {
      double optimum;
      try (Solution first = solve(session, SIMPLEX)) {
        optimum = Case.converged(first).expectedCost();
      }
      for (Settings.Builder point :
          List.of(Case.links(3), Case.links(8).t(1.3), Case.exact(1.7, 1e4))) {
        try (Solution later = solve(session, point.build())) {
          Plan plan = Case.converged(later);
          assertThat(later.strategy()).containsEntry("start", "session");
          assertThat(plan.bound()).isInstanceOf(LowerBound.Optimum.class);
          assertThat(plan.gap()).isCloseTo(plan.expectedCost() / optimum - 1, within(1e-9));
          assertAsCold(later, problem, sharded, point.build());
        }
      }
      try (Solution again = solve(session, SIMPLEX)) {
        assertThat(again.iterations()).isZero();
      }
      try (Solution normalised = solve(session, Settings.builder().normalize(true).build())) {
        assertThat(Case.converged(normalised).totalMass()).isCloseTo(1, within(1e-6));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void movedColumnsStartFromTheLastPricesAndGetTheirOwnOptimum(boolean sharded) {
    try (Session session = open(between(sources, targets), sharded)) {
      solve(session, SIMPLEX).close();
      for (double step : new double[] {0.2, 0.01, 0.001}) {
        double[][] moved =
            Arrays.stream(targets)
                .map(point -> Vectors.of(2, axis -> point[axis] + step * random.nextGaussian()))
                .toArray(double[][]::new);
        session.move(moved);
        try (Solution solution = solve(session, SIMPLEX)) {
          assertThat(solution.strategy()).containsEntry("start", "warm");
          assertAsCold(solution, between(sources, moved), sharded, SIMPLEX);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "50, 50, 2, SIMPLEX, 1.5, simplex resident cold scan",
    "900, 900, 2, SIMPLEX, 1.5, simplex resident coarse tree",
    "900, 900, 2, EXACT, 1.5, simplex_then_newton resident coarse tree",
    "1100, 1100, 70, SIMPLEX, 1.5, simplex resident coarse screen",
    "50, 50, 2, EXACT, 1, sinkhorn resident cold scan",
    "50, 50, 2, SINKHORN, 1.5, sinkhorn resident cold scan",
    "50, 50, 2, EXACT, 0.5, dense_newton resident cold scan",
    "3000, 20, 2, SIMPLEX, 1.5, simplex sharded sample scan",
    "3000, 120, 2, EXACT, 1.5, newton sharded sample tree"
  })
  void eachProblemTakesItsPath(
      int n, int m, int dimensions, Settings.Solver solver, double t, String path) {
    Problem problem =
        between(Case.matrix(random, n, dimensions), Case.matrix(random, m, dimensions));
    try (Session session = open(problem, n > 10 * m);
        Solution solution = solve(session, Settings.builder().solver(solver).t(t).build())) {
      Case.converged(solution);
      assertThat(solution.strategy().keySet()).containsExactly("method", "rows", "start", "search");
      assertThat(String.join(" ", solution.strategy().values())).isEqualTo(path);
    }
  }
}
