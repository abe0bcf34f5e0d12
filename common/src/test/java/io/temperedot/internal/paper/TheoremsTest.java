package io.temperedot.internal.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.paper.Instance.Entry;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Settings.Objective;
import io.temperedot.internal.problem.Settings.Solver;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.Tempered;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.statistics.Statistics;

/** The paper's Theorems 1 to 4 and its seeds, on small cases, with what is misprinted in them. */
@PropertyDefaults(tries = 60)
class TheoremsTest {
  @Property(seed = "1", tries = 200)
  void theGlobalOptimumHasThePatternsOfTheorem1(
      @ForAll long seed, @ForAll @DoubleRange(max = 0.6) double t, @ForAll boolean bothPositive) {
    Random random = new Random(seed);
    Instance problem = Instance.random(random, 2, t);
    double[][] sizes = Instance.table(2, (i, j) -> random.nextDouble(0.1, 1));
    double[][] shifted =
        problem.table((i, j) -> i == j && (i == 0 || bothPositive) ? sizes[i][j] : -sizes[i][j]);
    double[][] best = searchAllPlans(problem, shifted);
    assertThat(best[0][1]).isPositive();
    assertThat(best[1][0]).isPositive();
    boolean bounded = !bothPositive && best[0][0] > 0;
    Statistics.collect(bounded);
    Statistics.coverage(cases -> cases.check(true).count(count -> count > 20));
    assertThat(bothPositive ? Math.min(best[0][0], best[1][1]) == 0 : best[1][1] > 0).isTrue();
    if (bounded) {
      double share = sizes[1][1] / (sizes[0][0] + sizes[0][1] + sizes[1][0]);
      double largest = Math.max(best[0][0], Math.max(best[0][1], best[1][0]));
      assertThat(Math.pow(problem.tilde(best[1][1]), 1 - t))
          .isLessThanOrEqualTo(1.01 * share * Math.pow(problem.tilde(largest), 1 - t));
    }
  }

  @Property(seed = "2")
  void theExactSolverUsesJustThePairsOfNegativeShiftedCost(
      @ForAll long seed, @ForAll @DoubleRange(max = 0.6) double t) {
    Instance problem = Instance.random(new Random(seed), 6, t);
    double lambda = 1.3 * problem.interaction(0, 0) / (1 - t);
    double[][] shifted = problem.shiftedCosts(lambda);
    var solved = problem.solve(settings(Solver.EXACT, Objective.MEASURED, lambda));
    Assume.that(solved.isPresent());
    assertThat(problem.table((i, j) -> Math.signum(solved.get().plan()[i][j])))
        .isDeepEqualTo(problem.table((i, j) -> shifted[i][j] < 0 ? 1 : 0));
  }

  @Property(seed = "3")
  void theExpectedOptimumHasTheFormOfTheorem2WithAFactorOfTwoLessT(
      @ForAll long seed, @ForAll @DoubleRange(max = 1.5) double t) {
    Assume.that(t != 1);
    Instance problem = Instance.random(new Random(seed), 4, t);
    double[][] plan = plan(problem, Solver.EXACT, Objective.EXPECTED, 1);
    Entry exponent =
        (i, j) -> problem.algebra().log(problem.independent(i, j) / problem.tilde(plan[i][j]));
    double[][] costs = problem.costs();
    assertThat(nonAdditivity(problem, (i, j) -> exponent.at(i, j) - (2 - t) * costs[i][j]))
        .isLessThan(1e-7);
    assertThat(nonAdditivity(problem, (i, j) -> exponent.at(i, j) - costs[i][j]))
        .isGreaterThan(1e-3);
  }

  @Property(seed = "4")
  void theMeasuredOptimumHasTheFormOfTheorem3(
      @ForAll long seed, @ForAll @DoubleRange(max = 1.4) double t) {
    Instance problem = Instance.random(new Random(seed), 4, t);
    double[][] plan = plan(problem, Solver.EXACT, Objective.MEASURED, 0.05);
    Tempered algebra = problem.algebra();
    // a ⊖ b = x exactly when a ⊖ x = b.
    Entry potentials =
        (i, j) ->
            algebra.difference(
                algebra.log(problem.independent(i, j)) - 0.05 * problem.costs()[i][j],
                algebra.log(problem.tilde(plan[i][j])));
    assertThat(nonAdditivity(problem, potentials)).isLessThan(1e-7);
  }

  @Property(seed = "5")
  void scalingIsTheProjectionOfTheorem4(
      @ForAll long seed, @ForAll @DoubleRange(max = 1.9) double t, @ForAll boolean ofRows) {
    Random random = new Random(seed);
    Instance problem = Instance.random(random, 4, t);
    double[][] start = Instance.uniform(random, 4);
    double[][] projected = project(problem, start, ofRows);
    double least = problem.divergence((i, j) -> projected[i][j], (i, j) -> start[i][j]);
    for (double step = 1; step > 1e-3; step /= 2) {
      double size = step;
      double[][] moved =
          problem.table((i, j) -> projected[i][j] * Math.exp(size * random.nextGaussian()));
      double[][] rival = project(problem, moved, ofRows);
      assertThat(problem.divergence((i, j) -> rival[i][j], (i, j) -> start[i][j]))
          .isGreaterThan(least - 1e-12);
    }
  }

  /** The printed row projection divides by the columns' sums. */
  @Property(seed = "6")
  void thePrintedRowProjectionMissesTheMarginal(
      @ForAll long seed, @ForAll @DoubleRange(max = 1.9) double t) {
    Instance problem = Instance.random(new Random(seed), 4, t);
    double[][] start = problem.costs();
    double[] sums = sums(problem, start, false);
    double[][] printed =
        problem.table((i, j) -> start[i][j] * problem.tilde(problem.r()[i] / sums[i]));
    assertThat(sums(problem, project(problem, start, true), true))
        .containsExactly(problem.r(), within(1e-12));
    double[] reached = sums(problem, printed, true);
    assertThat(problem.sum((i, j) -> Math.abs(reached[i] - problem.r()[i]))).isGreaterThan(1e-3);
  }

  @Property(seed = "7")
  void alternatingProjectionsOfThePapersSeedsReachTheSolversPlan(
      @ForAll long seed, @ForAll @DoubleRange(max = 1.8) double t, @ForAll Objective objective) {
    Instance problem = Instance.random(new Random(seed), 4, t);
    double lambda = objective == Objective.EXPECTED ? 2 : 0.05;
    double[][] tempered =
        problem.table(
            objective == Objective.EXPECTED
                ? (i, j) -> 1 / problem.algebra().exp((2 - t) * lambda * problem.costs()[i][j])
                : measuredSeed(problem, lambda));
    for (int step = 0; step < 200; step++) {
      tempered = project(problem, tempered, step % 2 == 0);
    }
    double[][] limit = tempered;
    double[][] plan = plan(problem, Solver.SINKHORN, objective, lambda);
    Entry gap = (i, j) -> Math.abs(problem.algebra().fromCoSimplex(limit[i][j]) - plan[i][j]);
    assertThat(problem.sum(gap)).isLessThan(1e-8);
  }

  /** The paper prints the seed as [−M′]₊, which is this at t = 0 alone. */
  @Property(seed = "8")
  void theMeasuredSeedIsAPowerOfTheShiftedCosts(
      @ForAll long seed, @ForAll @DoubleRange(max = 0.9) double t) {
    Instance problem = Instance.random(new Random(seed), 4, t);
    double[][] shifted = problem.shiftedCosts(0.3);
    Entry kernel = measuredSeed(problem, 0.3);
    Entry printed = (i, j) -> Math.max(0, -shifted[i][j]);
    Entry right = (i, j) -> Math.pow((1 - t) * printed.at(i, j), 1 / (1 - t));
    assertThat(problem.sum((i, j) -> Math.abs(kernel.at(i, j) - right.at(i, j)))).isLessThan(1e-12);
    assertThat(problem.sum((i, j) -> Math.abs(kernel.at(i, j) - printed.at(i, j))) < 1e-12)
        .isEqualTo(t == 0);
  }

  private static Entry measuredSeed(Instance problem, double lambda) {
    Tempered algebra = problem.algebra();
    return (i, j) ->
        algebra.exp(algebra.log(problem.independent(i, j)) - lambda * problem.costs()[i][j]);
  }

  private static Settings.Builder settings(Solver solver, Objective objective, double lambda) {
    return Settings.builder()
        .solver(solver)
        .objective(objective)
        .strength(new Strength.Lambda(lambda));
  }

  private static double[][] plan(Instance problem, Solver solver, Objective cost, double lambda) {
    return problem.solve(settings(solver, cost, lambda)).orElseThrow().plan();
  }

  /** Zero exactly when the entries have the form ν_i + γ_j. */
  private static double nonAdditivity(Instance problem, Entry entry) {
    return problem.sum(
        (i, j) -> Math.abs(entry.at(i, j) - entry.at(i, 0) - entry.at(0, j) + entry.at(0, 0)));
  }

  /** The row or column sums of a tempered matrix, once it is untempered. */
  private static double[] sums(Instance problem, double[][] tempered, boolean ofRows) {
    double[][] plain =
        problem.table(
            (i, j) -> problem.algebra().fromCoSimplex(ofRows ? tempered[i][j] : tempered[j][i]));
    return Arrays.stream(plain).mapToDouble(line -> Arrays.stream(line).sum()).toArray();
  }

  private static double[][] project(Instance problem, double[][] tempered, boolean ofRows) {
    double[] sums = sums(problem, tempered, ofRows);
    return problem.table(
        (i, j) ->
            tempered[i][j]
                * problem.tilde(ofRows ? problem.r()[i] / sums[i] : problem.c()[j] / sums[j]));
  }

  /**
   * The 2 × 2 plans are a segment. This tries both ends, and points whose distances from an end
   * shrink in steps of half a percent.
   */
  private static double[][] searchAllPlans(Instance problem, double[][] shifted) {
    double[] r = problem.r();
    double[] c = problem.c();
    double low = Math.max(0, r[0] - c[1]);
    double high = Math.min(r[0], c[0]);
    double[][][] ends = {
      {{low, Math.min(r[0], c[1])}, {Math.min(r[1], c[0]), Math.max(0, c[1] - r[0])}},
      {{high, r[0] - high}, {c[0] - high, Math.min(r[1], c[1])}}
    };
    double[][] best = ends[0];
    double least = Double.POSITIVE_INFINITY;
    for (int step = 0; step <= 3000; step++) {
      double share = step == 3000 ? 0 : 0.5 * Math.pow(0.995, step);
      for (int end = 0; end < 2; end++) {
        double[][] plan = new double[2][2];
        double cost = 0;
        for (int k = 0; k < 4; k++) {
          int i = k / 2;
          int j = k % 2;
          plan[i][j] = (1 - share) * ends[end][i][j] + share * ends[1 - end][i][j];
          cost += problem.tilde(plan[i][j]) * shifted[i][j];
        }
        if (cost < least) {
          least = cost;
          best = plan;
        }
      }
    }
    return best;
  }
}
