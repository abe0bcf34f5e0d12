package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.strip.Row;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SinkhornTest {
  /** Plain Sinkhorn on potentials, with log-sum-exp, raising λ step by step. */
  private static double[][] logDomain(Case problem, double lambda) {
    int n = problem.sources().length;
    int m = problem.targets().length;
    double[][] costs = problem.costs();
    double[] f = new double[n];
    double[] g = new double[m];
    for (double share = 1.0 / 1024; share <= 1; share *= 2) {
      double rate = share * lambda;
      for (int round = 0; round < 3000; round++) {
        Arrays.setAll(
            f,
            i ->
                -logSum(m, j -> Math.log(problem.targets()[j]) + rate * (g[j] - costs[i][j]))
                    / rate);
        Arrays.setAll(
            g,
            j ->
                -logSum(n, i -> Math.log(problem.sources()[i]) + rate * (f[i] - costs[i][j]))
                    / rate);
      }
    }
    double[][] plan = new double[n][m];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < m; j++) {
        plan[i][j] =
            problem.sources()[i]
                * problem.targets()[j]
                * Math.exp(lambda * (f[i] + g[j] - costs[i][j]));
      }
    }
    return plan;
  }

  private static double logSum(int count, IntToDoubleFunction term) {
    double[] terms = IntStream.range(0, count).mapToDouble(term).toArray();
    double largest = Arrays.stream(terms).max().orElseThrow();
    return largest + Math.log(Arrays.stream(terms).map(x -> Math.exp(x - largest)).sum());
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, false",
    "1e6, 0, false",
    "1e-9, 0, false",
    "1, 1e3, false",
    "1, -5, false",
    "1, 0, true"
  })
  void aVerySharpSeedMatchesTheLogDomain(double unit, double shift, boolean single) {
    Case problem = Case.random(new Random(11), 6, 5);
    Solution solution =
        problem
            .map(cost -> unit * cost + shift)
            .solve(Case.sinkhorn(1, 1e4 / unit).tolerance(1e-9).singlePrecision(single));
    Case.assertClose(Case.dense(solution), logDomain(problem, 1e4), 1e-7);
  }

  @Test
  void aColumnThatUnderflowsInEveryRowIsStillFilled() {
    Case near = Case.random(new Random(2), 30, 20);
    Case far = near.map(cost -> cost);
    Arrays.stream(far.costs()).forEach(row -> row[4] += 1e6);
    Settings.Builder settings = Case.sinkhorn(1, 10).tolerance(1e-8);
    Case.assertClose(Case.dense(far.solve(settings)), Case.dense(near.solve(settings)), 1e-8);
  }

  @ParameterizedTest
  @CsvSource({"SINKHORN, EXPECTED", "SINKHORN, MEASURED", "EXACT, EXPECTED", "EXACT, MEASURED"})
  void everythingIsContinuousAtOne(Settings.Solver solver, Settings.Objective objective) {
    Case problem = Case.random(new Random(4), 7, 6);
    double[][] entropic = logDomain(problem, 9);
    double divergence =
        Case.converged(problem.solve(Case.sinkhorn(1, 9).tolerance(1e-11))).divergence();
    for (double t : new double[] {1 - 1e-9, 1, 1 + 1e-9}) {
      Solution solution =
          problem.solve(Case.sinkhorn(t, 9).solver(solver).objective(objective).tolerance(1e-11));
      Case.assertClose(Case.dense(solution), entropic, 5e-9);
      assertThat(Case.converged(solution).divergence()).isCloseTo(divergence, within(5e-8));
    }
  }

  @ParameterizedTest
  @CsvSource({"EXPECTED, 1.2, 5", "EXPECTED, 1.9, 10", "MEASURED, 0, 0.02", "MEASURED, 0.7, 0.5"})
  void theSeedsZerosGrowWithLambda(Settings.Objective objective, double t, double first) {
    Case problem = Case.random(new Random(6), 20, 20);
    Marginals sides = new Marginals(new Fixed(problem.sources()), new Fixed(problem.targets()));
    Set<Integer> earlier = IntStream.range(0, 400).boxed().collect(Collectors.toSet());
    for (double lambda = first; lambda < 100 * first; lambda *= 1.5) {
      Set<Integer> support = new HashSet<>();
      Seed seed = new Seed(objective, t, lambda, sides);
      Row row = new Row();
      for (RowCursor costs = new DenseCosts(0, problem.costs()).cursor(); costs.next(); ) {
        seed.logs(costs, row);
        for (int k = 0; k < row.length; k++) {
          support.add(20 * costs.row() + row.columns[k]);
        }
      }
      assertThat(earlier).containsAll(support);
      assertThat(lambda > first || support.size() > 300).isTrue();
      earlier = support;
    }
    assertThat(earlier).hasSizeLessThan(40);
  }

  @ParameterizedTest
  @CsvSource({"1, 30", "1.5, 12"})
  void singlePrecisionMeetsTheToleranceOnTheEntries(double t, double lambda) {
    Case problem = Case.random(new Random(8), 90, 70);
    Solution single =
        problem.solve(Case.sinkhorn(t, lambda).singlePrecision(true).tolerance(1e-10));
    assertThat(problem.marginalError(single)).isLessThan(1e-10);
    double[][] precise = Case.dense(problem.solve(Case.sinkhorn(t, lambda).tolerance(1e-10)));
    Case.assertClose(Case.dense(single), precise, 1e-8);
    assertThat(Case.dense(single)).isNotEqualTo(precise);
  }

  @ParameterizedTest
  @EnumSource(names = {"SINKHORN", "EXACT"})
  void tooFewIterationsOrAToleranceBelowRoundingIsNeverConverged(Settings.Solver solver) {
    Case problem = Case.random(new Random(9), 60, 60);
    Solution cut = problem.solve(Case.sinkhorn(1.5, 16).solver(solver).maxIterations(1));
    assertThat(cut.status()).isEqualTo(Solution.Status.NOT_CONVERGED);
    assertThat(cut.iterations()).isEqualTo(1);
    assertThat(cut.marginalError()).isGreaterThan(1e-6);
    assertThat(cut.remark()).contains(Remark.OUT_OF_ITERATIONS);
    Solution stalled = problem.solve(Case.sinkhorn(1.5, 16).solver(solver).tolerance(1e-25));
    assertThat(stalled.status()).isEqualTo(Solution.Status.NOT_CONVERGED);
    assertThat(stalled.plan()).isEmpty();
    assertThat(stalled.remark()).contains(Remark.STALLED);
  }
}
