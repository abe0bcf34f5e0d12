package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  private static Settings.Builder simplex() {
    return Settings.builder().solver(Settings.Solver.SIMPLEX);
  }

  /** One pass means that the simplex had nothing to add. */
  private static void assertSorted(Solution solution, int seed) {
    assertThat(solution.strategy()).as("seed %d", seed).containsEntry("start", "line");
    assertThat(solution.costPasses()).as("seed %d", seed).isEqualTo(1);
  }

  private static double[][] values(double[][] from, double[][] to, Metric metric) {
    Cloud targets = Cloud.of(to, metric);
    return Stream.of(from)
        .map(point -> Vectors.of(to.length, j -> targets.cost(point, j)))
        .toArray(double[][]::new);
  }

  private static double[][] points(int size, DoubleSupplier place) {
    return Stream.generate(() -> new double[] {place.getAsDouble()})
        .limit(size)
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @CsvSource({"8, 800", "70, 60"})
  void wholeProblemsWithTiesAgreeWithJgrapht(int most, int trials) {
    for (int seed = 0; seed < trials; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      Constrained any = Constrained.of(random, most, false, false);
      Constraints drawn = any.constraints();
      int span = 2 + random.nextInt(2 * most);
      double[][] from = points(any.values().length, () -> random.nextInt(span));
      double[][] to = points(any.values()[0].length, () -> random.nextInt(span + span / 3));
      Metric metric = seed % 2 == 0 ? Metric.EUCLIDEAN : Metric.SQEUCLIDEAN;
      Constraints constraints =
          new Constraints(
              drawn.sources(),
              drawn.targets(),
              false,
              new CostRule(false, random.nextBoolean() ? NONE : random.nextInt(span)),
              drawn.unmatchedPrice(),
              drawn.mass());
      Constrained given =
          new Constrained(
              any.problem().with(constraints).with(new Costs.Points(from, to, metric)),
              values(from, to, metric));
      OptionalDouble optimum = given.optimum();
      Solution solution = Case.solve(given.problem(), simplex());
      assertThat(solution.plan().isPresent()).as("seed %d", seed).isEqualTo(optimum.isPresent());
      if (optimum.isPresent()) {
        assertThat(given.judge(Case.dense(solution)))
            .as("seed %d", seed)
            .isEqualTo(optimum.getAsDouble(), within(1e-3));
        assertSorted(solution, seed);
      } else {
        ConstraintsTest.assertTrueProof(given, solution.proof().orElseThrow(), seed);
      }
    }
  }

  @Test
  void unevenWeightsAndClustersGiveWhatTheirMatrixGives() {
    for (int seed = 0; seed < 36; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      double spread = random.nextInt(4);
      double shift = random.nextDouble();
      double[][] from =
          points(1 + random.nextInt(300), () -> random.nextGaussian() + 9 * random.nextInt(2));
      double[][] to =
          points(1 + random.nextInt(300), () -> shift + Math.exp(random.nextGaussian()));
      double[] sources = Vectors.of(from.length, i -> Math.exp(spread * random.nextGaussian()));
      double[] uneven = Vectors.of(to.length, j -> Math.exp(spread * random.nextGaussian()));
      double total = Arrays.stream(sources).sum();
      double scale = total / Arrays.stream(uneven).sum();
      double[] targets = Vectors.of(to.length, j -> scale * uneven[j]);
      Metric metric = new Metric(Metric.Kind.CITYBLOCK, 1 + random.nextInt(4) / 2.0);
      int kind = seed % 6;
      Constraints constraints =
          kind == 0
              ? Constraints.NONE
              : new Constraints(
                  Optional.of(bounds(sources, kind == 5 ? 0 : 1, kind == 2 ? 1.5 : 1)),
                  Optional.of(bounds(targets, kind == 2 ? 0.7 : 0, 1.2)),
                  false,
                  new CostRule(false, kind == 3 ? random.nextDouble() : NONE),
                  kind == 3 || kind == 4
                      ? OptionalDouble.of(kind == 3 ? NONE : random.nextDouble())
                      : OptionalDouble.empty(),
                  kind == 5 ? OptionalDouble.of(total * shift) : OptionalDouble.empty());
      Problem stored =
          new Case(sources, targets, values(from, to, metric)).problem(1, false).with(constraints);
      double expected = Case.converged(Case.solve(stored, simplex())).expectedCost();
      Solution solution = Case.solve(stored.with(new Costs.Points(from, to, metric)), simplex());
      assertThat(Case.converged(solution).expectedCost())
          .as("seed %d", seed)
          .isCloseTo(expected, within(1e-9 * (1 + expected)));
      assertSorted(solution, seed);
    }
  }

  /** Under a concave cost the nearest pair stays together, and the outer two cross it. */
  @Test
  void aPowerBelowOneIsNotSorted() {
    Costs costs =
        new Costs.Points(
            new double[][] {{0}, {4}},
            new double[][] {{4}, {9}},
            new Metric(Metric.Kind.EUCLIDEAN, 0.5));
    Problem problem = new Problem(Case.equal(2), Case.equal(2), costs);
    assertThat(Case.converged(Case.solve(problem, simplex())).expectedCost()).isEqualTo(1.5);
  }

  private static Constraints.Bounds bounds(double[] weights, double least, double most) {
    return new Constraints.Bounds(
        Vectors.of(weights.length, k -> least * weights[k]),
        Vectors.of(weights.length, k -> most * weights[k]));
  }
}
