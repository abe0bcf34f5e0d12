package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ConstraintsTest {
  Solution solve(Problem problem, Settings.Builder settings) {
    return Case.solve(problem, settings);
  }

  /** One seed of so many is tried. */
  int stride() {
    return 1;
  }

  private static Settings.Builder simplex() {
    return Settings.builder().solver(Settings.Solver.SIMPLEX);
  }

  @ParameterizedTest
  @CsvSource({
    "true, 8, 2500",
    "false, 8, 1500",
    "true, 40, 150",
    "false, 40, 100",
    "true, 130, 12"
  })
  void theSimplexAgreesWithJgrapht(boolean matching, int most, int trials) {
    int infeasible = 0;
    for (int seed = 0; seed < trials; seed += stride()) {
      Constrained given =
          Constrained.of(
              new Random(new SplittableRandom(seed).nextLong()),
              most,
              matching,
              most < 10 && seed % 4 == 0);
      OptionalDouble optimum = given.optimum();
      Solution solution = solve(given.problem(), simplex());

      assertThat(solution.status())
          .as("seed %d: %s", seed, solution.remark())
          .isEqualTo(optimum.isPresent() ? Solution.Status.CONVERGED : Solution.Status.INFEASIBLE);
      if (optimum.isEmpty()) {
        infeasible++;
        assertTrueProof(given, solution.proof().orElseThrow(), seed);
        continue;
      }
      double[][] masses = Case.dense(solution);
      assertThat(given.judge(masses))
          .as("seed %d", seed)
          .isEqualTo(optimum.getAsDouble(), within(1e-3));
      assertThat(Arrays.stream(masses).flatMapToDouble(Arrays::stream))
          .allMatch(mass -> mass % 1 == 0);
      Plan plan = solution.plan().orElseThrow();
      assertThat(plan.costLowerBound().orElseThrow())
          .as("seed %d", seed)
          .isCloseTo(plan.expectedCost(), within(1e-9 * (10 + Math.abs(plan.expectedCost()))));
    }
    assertThat(infeasible).isBetween(trials / 50 / stride(), trials / 2 / stride() + 1);
  }

  /** Without a set amount, the proof's minima exceed what their partners can take. */
  static void assertTrueProof(Constrained given, Proof proof, int seed) {
    Constraints constraints = given.constraints();
    assertThat(proof.weight()).as("seed %d", seed).isGreaterThan(proof.reachableWeight());
    if (constraints.mass().isPresent()) {
      return;
    }
    Constraints.Bounds own =
        (proof.ofTargets() ? constraints.targets() : constraints.sources()).orElseThrow();
    double[] others =
        (proof.ofTargets() ? constraints.sources() : constraints.targets()).orElseThrow().most();
    double room = 0;
    for (int other = 0; other < others.length; other++) {
      int k = other;
      long pairs =
          Arrays.stream(proof.positions())
              .filter(
                  member ->
                      Double.isFinite(
                          proof.ofTargets() ? given.cost(k, member) : given.cost(member, k)))
              .count();
      room += pairs == 0 ? 0 : constraints.matching() ? Math.min(pairs, others[k]) : others[k];
    }
    assertThat(Arrays.stream(proof.positions()).mapToDouble(k -> own.least()[k]).sum())
        .as("seed %d", seed)
        .isEqualTo(proof.weight())
        .isGreaterThan(room);
  }

  @ParameterizedTest
  @CsvSource({"1.5, 300", "1.2, 100", "1, 100", "0.5, 60"})
  void temperedPlansKeepTheBoundsAndHaveTheTheoremsForm(double t, int trials) {
    for (int seed = 0; seed < trials; seed += stride()) {
      Constrained given =
          Constrained.of(new Random(new SplittableRandom(seed).nextLong()), 20, false, false);
      OptionalDouble optimum = given.optimum();
      Solution solution =
          solve(
              given.problem(),
              seed % 2 == 0 || t <= 1
                  ? Case.exact(t, 2)
                  : Case.links(3).t(t).solver(Settings.Solver.EXACT));
      assertThat(solution.status())
          .as("seed %d: %s", seed, solution.remark())
          .isEqualTo(optimum.isPresent() ? Solution.Status.CONVERGED : Solution.Status.INFEASIBLE);
      if (optimum.isPresent()) {
        double[][] masses = Case.dense(solution);
        double[][] vertex = Case.dense(solve(given.problem(), simplex()));
        assertThat(given.judge(vertex)).isCloseTo(optimum.getAsDouble(), within(1e-3));
        // It costs no less than the cheapest plan, and with its divergence no more than that one.
        double excess = given.excess(masses, vertex);
        double allowed = (divergence(vertex, t) - divergence(masses, t)) / solution.lambda();
        assertThat(excess).as("seed %d", seed).isBetween(-1e-3, allowed + 1e-3);
        assertForm(given, solution, masses, t);
      }
    }
  }

  /** In the weights' unit and up to a constant. Every weight is 1, so R is 1/n. */
  private static double divergence(double[][] masses, double t) {
    double s = 1 / (2 - t);
    int n = masses.length;
    return Arrays.stream(masses)
        .flatMapToDouble(Arrays::stream)
        .filter(mass -> mass > 0)
        .map(
            mass ->
                mass
                    * (t == 1 ? Math.log(mass * n) - 1 : (s - Math.pow(mass * n, s - 1)) / (1 - t)))
        .sum();
  }

  private static void assertForm(
      Constrained given, Solution solution, double[][] masses, double t) {
    Plan plan = solution.plan().orElseThrow();
    double sign = given.constraints().rule().maximize() ? -1 : 1;
    for (int i = 0; i < masses.length; i++) {
      for (int j = 0; j < masses[i].length; j++) {
        double both = sign * (plan.sources().potentials()[i] + plan.targets().potentials()[j]);
        double z = solution.lambda() * (both - given.cost(i, j));
        double ratio =
            t == 1
                ? Math.exp(z)
                : Math.pow(Math.max(0, 1 + (t - 1) * (2 - t) * z), (2 - t) / (t - 1));
        assertThat(masses[i][j])
            .isCloseTo(Double.isNaN(z) ? 0 : ratio / masses.length, within(1e-6));
      }
    }
  }

  @Test
  void partialTransportMatchesPot() {
    Fixture pot = Fixture.read("pot-partial.json");
    Case given = pot.problem();
    Constraints.Bounds sources =
        new Constraints.Bounds(new double[given.sources().length], given.sources());
    Constraints.Bounds targets =
        new Constraints.Bounds(new double[given.targets().length], given.targets());
    assertThat(pot.cases("partial").toList())
        .hasSize(4)
        .allSatisfy(
            known -> {
              Constraints partial =
                  new Constraints(
                      Optional.of(sources),
                      Optional.of(targets),
                      false,
                      CostRule.AS_GIVEN,
                      OptionalDouble.empty(),
                      OptionalDouble.of(known.get("mass").asDouble()));
              Solution solution = solve(given.problem(2, false).with(partial), simplex());
              Case.assertClose(Case.dense(solution), Fixture.matrix(known.get("plan")), 1e-12);
            });
  }

  @Test
  void gainsWithoutAnyMaximumAreRefused() {
    Constraints.Bounds open =
        new Constraints.Bounds(new double[] {1}, new double[] {Double.POSITIVE_INFINITY});
    Constraints constraints =
        new Constraints(
            Optional.of(open),
            Optional.of(open),
            false,
            CostRule.AS_GIVEN,
            OptionalDouble.empty(),
            OptionalDouble.empty());
    Problem problem = Case.uniform(new double[][] {{-1}}).problem(1, false).with(constraints);
    assertThatThrownBy(() -> solve(problem, simplex()))
        .hasFieldOrPropertyWithValue("fault", new Unsolvable.Unbounded());
  }

  /** Enough points to be searched and coarsened, against the same costs read from a matrix. */
  @ParameterizedTest
  @EnumSource(names = {"SQEUCLIDEAN", "EUCLIDEAN", "HAVERSINE", "DOT"})
  void aCaliperOnPointsGivesWhatItGivesOnTheirMatrix(Metric.Kind kind) {
    Metric metric = new Metric(kind, 1);
    Random random = new Random(7);
    double[][] from = Case.matrix(random, 700, 2);
    double[][] to = Case.matrix(random, 900, 2);
    Arrays.stream(to).forEach(point -> point[0] *= point[0]);
    Cloud sources = Cloud.of(from, metric);
    Cloud targets = Cloud.of(to, metric);
    double[][] values = new double[700][];
    Arrays.setAll(values, i -> Vectors.of(900, j -> targets.cost(sources.point(i), j)));
    boolean maximize = metric.is(Metric.DOT);
    double limit =
        Arrays.stream(values)
            .flatMapToDouble(Arrays::stream)
            .map(x -> maximize ? -x : x)
            .sorted()
            .toArray()[6000];
    Constraints constraints =
        new Constraints(
            Optional.of(new Constraints.Bounds(Vectors.filled(700, 2), Vectors.filled(700, 2))),
            Optional.of(new Constraints.Bounds(new double[900], Vectors.filled(900, 2))),
            true,
            new CostRule(maximize, limit + 1e-12),
            OptionalDouble.of(Double.POSITIVE_INFINITY),
            OptionalDouble.empty());
    Problem stored =
        new Case(Vectors.filled(700, 1), Vectors.filled(900, 1), values)
            .problem(2, true)
            .with(constraints);
    Plan expected = Case.converged(solve(stored, simplex()));
    Plan plan = Case.converged(solve(stored.with(new Costs.Points(from, to, metric)), simplex()));
    assertThat(plan.nonzeros()).isEqualTo(expected.nonzeros()).isLessThan(1400);
    assertThat(plan.totalCost()).isCloseTo(expected.totalCost(), withinPercentage(1e-7));
  }
}
